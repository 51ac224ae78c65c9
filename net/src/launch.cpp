// The parent does no graph work. It starts the workers, waits for their reports, and at the first
// sign of the cause of a failure ends them all. That also fences off one that only seemed dead.
#include "weft/net/launch.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/wait.h>

#include <cstring>
#include <deque>

#include "child_process.hpp"
#include "held_signals.hpp"
#include "mesh.hpp"
#include "outcome.hpp"
#include "worker.hpp"

namespace weft::net {
namespace {

using Main = std::function<Bytes(Runtime&)>;

Bytes work(const LocalJob& job, WorkerId self, std::vector<Descriptor> sockets,
           ProcessSupervisor supervisor, const Main& main) {
  Bytes result;
  run_worker(job, self, std::move(sockets), supervisor,
             [&](Runtime& runtime) { result = main(runtime); });
  return result;
}

class Parent {
 public:
  Parent(const LocalJob& job, const Main& main) : job_(job), main_(main), attempts_(job.recovery) {}

  std::vector<Bytes> run() {
    for (;; children_.clear()) {
      try {
        start_workers();
        return supervise();
      } catch (const Stopped&) {
        if (is_stopping_) std::raise(SIGTERM);
        throw;
      } catch (const PeerLost& loss) {
        if (is_stopping_) end_by(SIGTERM);
        for (ChildProcess& child : children_) {
          child.end();
          read_notes(child);
        }
        attempts_.begin_next(loss.what(), HostClock::now() - start_);
      }
    }
  }

 private:
  [[noreturn]] static void end_by(int held_signal) {
    std::raise(held_signal);
    throw Error("interrupted");
  }

  void start_workers() {
    MeshPlan plan = plan_mesh(job_.workers);
    for (std::uint32_t worker = 0; worker < job_.workers; ++worker) {
      Descriptor listener = std::move(plan.listeners[worker]);
      children_.emplace_back([&, self = WorkerId{worker}](const Descriptor& pipe) {
        signals_.let_through();
        plan.listeners.clear();
        const Outcome outcome = Outcome::of([&] {
          return work(job_, self, join_mesh(plan, self, std::move(listener)),
                      ProcessSupervisor(start_, attempts_.ledger, &pipe), main_);
        });
        pipe.write(encode(std::pair(Report::outcome, outcome)), "a worker's report");
      });
    }
  }

  /// Returns the reader at the outcome, if that has begun. A note is too short to arrive in part.
  Reader read_notes(const ChildProcess& child) {
    Reader report(child.report());
    while (!report.at_end() && report.take<Report>() == Report::note)
      attempts_.ledger.add(report.take<Note>());
    return report;
  }

  Outcome outcome_of(std::uint32_t worker, int status) {
    const ChildProcess& child = children_[worker];
    if (Reader report = read_notes(child); status == 0 && !report.at_end())
      return report.take<Outcome>();
    const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (signal == SIGPIPE) std::raise(SIGPIPE);  // Our reader left, as `head` does: end as quietly.
    const std::string how =
        signal != 0 ? fmt::format("was ended by signal {} ({})", signal, strsignal(signal))
                    : fmt::format("exited early with status {}", WEXITSTATUS(status));
    throw PeerLost(fmt::format("worker {} (process {}) {}", worker, child.pid(), how));
  }

  void on_signal(int signal) {
    if (signal != SIGTERM || !job_.stops_gently || std::exchange(is_stopping_, true))
      end_by(signal);
    for (const ChildProcess& child : children_) {
      if (child.pipe() >= 0) ::kill(child.pid(), SIGTERM);
    }
  }

  std::vector<Bytes> supervise() {
    constexpr int explanation_ms = std::chrono::milliseconds(time_to_explain).count();
    std::vector<Bytes> results(children_.size());
    std::optional<std::string> loss;
    for (std::size_t running = children_.size(); running > 0;) {
      std::vector<pollfd> watched;
      watched.reserve(children_.size() + 1);
      for (const ChildProcess& child : children_) watched.push_back({child.pipe(), POLLIN, 0});
      watched.push_back({signals_.pending(), POLLIN, 0});
      const int ready = ::poll(watched.data(), watched.size(), loss ? explanation_ms : -1);
      if (ready < 0 && errno != EINTR) fail_to("wait for", "the workers");
      if (ready == 0) break;
      if (watched.back().revents != 0) on_signal(signals_.take());
      for (std::uint32_t worker = 0; worker < children_.size(); ++worker) {
        if (watched[worker].revents == 0) continue;
        const std::optional<int> status = children_[worker].advance();
        if (!status) continue;
        --running;
        Outcome outcome = outcome_of(worker, *status);
        if (outcome.kind != Outcome::Kind::peer_lost) {
          outcome.rethrow(WorkerId{worker});
          results[worker] = std::move(outcome.result);
        } else if (!loss) {
          loss = outcome.message;
        }
      }
    }
    if (loss) throw PeerLost(*loss);
    return results;
  }

  const LocalJob& job_;
  const Main& main_;
  HostClock::time_point start_ = HostClock::now();
  Attempts attempts_;
  bool is_stopping_ = false;
  HeldSignals signals_;
  std::deque<ChildProcess> children_;
};

}  // namespace

std::vector<Bytes> launch(const LocalJob& job, const Main& main) {
  if (job.workers < 1 || job.workers > max_local_workers) {
    throw InputError(
        fmt::format("one host runs 1 to {} workers; --sim runs more", max_local_workers));
  }
  if (job.workers > 1 || job.recovery.most_in_a_row > 0) return Parent(job, main).run();
  return {work(job, WorkerId{0}, std::vector<Descriptor>(1), ProcessSupervisor(), main)};
}

}  // namespace weft::net
