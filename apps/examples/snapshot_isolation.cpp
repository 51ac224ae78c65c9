// Snapshot isolation, as a protocol of your own. It runs greedy colouring, which it gets wrong:
// two neighbours read the same snapshot, and each takes the colour that the other had left free.
//
// Invariant: all that an update read was current when it ran, and nobody else has written what it
// writes since then. Nothing protects what it only read.
//
//   check     to each worker whose masters it used: are these versions current? Lock the writes.
//   answer    back
//   unlock    to the same workers, after the commit or the abort
#include <algorithm>
#include <map>
#include <weft/algorithms.hpp>
#include <weft/weft.hpp>

namespace {

using namespace weft::protocol;

struct Check {
  LocalId task;
  std::vector<Use> uses;
};
struct Answer {
  LocalId task;
  bool is_yes;
};
struct Unlock {
  LocalId task;
};

class SnapshotIsolation final : public Protocol<Check, Answer, Unlock> {
 public:
  static Declaration declare() {
    return {.name = "snapshot-isolation", .isolation = Isolation::snapshot_isolation};
  }

  using Protocol::Protocol;

  void on_turn() override {
    std::vector<LocalId> batch;
    while (site.has_task()) batch.push_back(site.take());
    site.attempt(batch);
    for (const LocalId master : batch) ask_masters(master);
    site.publish();
  }

  void on_message(WorkerId from, const Check& check) override {
    const bool is_yes = std::ranges::all_of(check.uses, [&](const Use& use) {
      // A writer on another worker may have committed, with the new version still on its way.
      const std::optional<WorkerId> writer = writers_[use.master.vertex];
      const bool is_in_the_way = writer && (use.is_written || writer != site.self());
      return site.version_of(use) == use.version && !is_in_the_way;
    });
    for (const Use& use : check.uses) {
      if (!is_yes || !use.is_written) continue;
      writers_[use.master.vertex] = from;
      locks_[{from, check.task}].push_back(use.master.vertex);
    }
    send(from, Answer{check.task, is_yes});
  }

  void on_message(WorkerId /*from*/, const Answer& answer) override {
    Task& task = tasks_[answer.task];
    task.may_commit &= answer.is_yes;
    if (++task.answers < task.asked.size()) return;
    if (task.may_commit) {
      site.commit(answer.task);
      task.aborts = 0;
    } else {
      // Two writers may refuse each other, so each waits for a random time.
      site.abort(answer.task);
      const std::uint64_t most_us = std::uint64_t{50} << std::min(++task.aborts, 14U);
      site.set_timer(std::chrono::microseconds(site.random().below(most_us)), raw(answer.task));
    }
    for (const WorkerId worker : task.asked) send(worker, Unlock{answer.task});
  }

  void on_message(WorkerId from, const Unlock& unlock) override {
    for (const LocalId master : locks_[{from, unlock.task}]) writers_[master].reset();
    locks_.erase({from, unlock.task});
  }

  void on_timer(std::uint64_t token) override {
    site.put_back(LocalId{static_cast<std::uint32_t>(token)});
  }

 private:
  struct Task {
    std::vector<WorkerId> asked;
    std::size_t answers = 0;
    bool may_commit = true;
    unsigned aborts = 0;
  };

  void ask_masters(LocalId master) {
    // Either end may write an edge, so to write one it locks both.
    Use own{site.master_of(master)};
    own.version = site.version_of(own);
    std::map<WorkerId, std::vector<Use>> uses;
    for (const Use& use : site.uses_of(master)) {
      uses[use.master.worker].push_back(use);
      own.is_written |= use.edge != 0 && use.is_written;
    }
    uses[site.self()].push_back(own);
    Task& task = tasks_[master] = {{}, 0, true, tasks_[master].aborts};
    for (auto& [worker, theirs] : uses) {
      task.asked.push_back(worker);
      send(worker, Check{master, std::move(theirs)});
    }
  }

  PerMaster<Task> tasks_{site};
  /// The worker whose update has locked each master, and the locks of each update.
  PerMaster<std::optional<WorkerId>> writers_{site};
  std::map<std::pair<WorkerId, LocalId>, std::vector<LocalId>> locks_;
};

}  // namespace

int main(int argc, char** argv) {
  return weft::main(argc, argv, weft::Color{}, {.protocols = {of<SnapshotIsolation>()}});
}
