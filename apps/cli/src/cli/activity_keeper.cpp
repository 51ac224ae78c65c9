#include "cli/activity_keeper.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <numeric>
#include <system_error>
#include <thread>

#include "weft/net/shared_array.hpp"

namespace weft {
namespace {

constexpr std::size_t most_samples_shared = 1024;
constexpr std::size_t most_notes_shared = 4096;
constexpr std::size_t most_stalls_shared = 64;
constexpr std::chrono::milliseconds time_between_ticks{50};
/// A process whose thread is so late for a tick was not running.
constexpr std::chrono::seconds shortest_stall{1};

/// One thread writes it. If that is killed, only the last item may be torn.
template <class T, std::size_t Most>
struct SharedList {
  /// It drops what has no room.
  void put(std::size_t index, const T& item) {
    if (index >= Most) return;
    items.at(index) = item;
    size.store(index + 1, std::memory_order_release);
  }
  void push(const T& item) { put(size, item); }
  std::vector<T> copy() const { return {items.begin(), items.begin() + size.load()}; }

  std::atomic<std::size_t> size;
  std::array<T, Most> items;
};

/// Those before the first that a kill has torn.
std::vector<ActivitySample> whole_samples(std::vector<ActivitySample> samples) {
  const auto is_torn = [&](const ActivitySample& last, const ActivitySample& next) {
    return !std::ranges::equal(last.spent.ns, next.spent.ns, std::less_equal()) ||
           next.updates < last.updates || next.bytes_sent < last.bytes_sent ||
           std::reduce(next.spent.ns.begin(), next.spent.ns.end(), samples.front().at_ns) !=
               next.at_ns;
  };
  const auto last = std::ranges::adjacent_find(samples, is_torn);
  if (last != samples.end()) samples.erase(last + 1, samples.end());
  return samples;
}

}  // namespace

struct ActivityKeeper::Slot {
  std::uint64_t attempt;
  EngineActivity engine;
  std::uint64_t frames_sent;
  SharedList<ActivitySample, most_samples_shared + 1> samples;
  SharedList<Note, most_notes_shared> notes;
  SharedList<TimeSpan, most_stalls_shared> stalls;
  /// When the process was last seen to run, or 0 once the worker has ended by itself.
  std::atomic<std::int64_t> tick_ns;
};

/// Fills one worker's slot. Its thread shows when the whole process was stopped.
class ActivityKeeper::SlotWriter final : public WrappedSupervisor {
 public:
  SlotWriter(Supervisor& inner, Slot& slot) : WrappedSupervisor(inner), slot_(slot) {
    slot.attempt = ledger().attempt();
    // The launcher has the others from earlier attempts.
    for (const Note& note : ledger().notes()) {
      if (note.milestone == Milestone::recovery) slot.notes.push(note);
    }
    slot.tick_ns = time().count();
    try {
      ticking_ = std::jthread([this](const std::stop_token& stop) { tick_until(stop); });
    } catch (const std::system_error& error) {
      throw IoError("cannot start a thread for the report: " + error.code().message());
    }
  }
  SlotWriter(const SlotWriter&) = delete;
  SlotWriter& operator=(const SlotWriter&) = delete;
  ~SlotWriter() override {
    ticking_ = {};
    slot_.tick_ns = 0;
  }

  void note(Milestone milestone, std::uint64_t number) override {
    WrappedSupervisor::note(milestone, number);
    slot_.notes.push(
        {milestone, number, ledger().find(milestone, number).value_or(time()).count()});
  }

  void show(const Activity& activity) {
    slot_.engine = activity.engine;
    slot_.frames_sent = activity.frames_sent;
    if (samples_.empty()) samples_.push_back(activity.samples.front());
    add_sample(samples_, activity.samples.back(), step_ns_);
    std::size_t changed = std::min(slot_.samples.size.load(), samples_.size() - 1);
    if (samples_.size() > most_samples_shared) {
      step_ns_ = thin_samples(samples_, most_samples_shared / 2);
      changed = 0;
    }
    for (; changed < samples_.size(); ++changed) slot_.samples.put(changed, samples_[changed]);
  }

 private:
  void tick_until(const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    while (!stop.stop_requested()) {
      never_.wait_for(lock, stop, time_between_ticks, [] { return false; });
      const std::int64_t now_ns = time().count();
      const std::int64_t last_ns = slot_.tick_ns.exchange(now_ns);
      if (Duration(now_ns - last_ns) >= shortest_stall) slot_.stalls.push({last_ns, now_ns});
    }
  }

  Slot& slot_;
  std::vector<ActivitySample> samples_;
  std::int64_t step_ns_ = 0;
  std::condition_variable_any never_;
  std::jthread ticking_;
};

ActivityKeeper::ActivityKeeper(std::uint32_t workers)
    : workers_(workers), slots_(net::shared_array<Slot>(workers)) {}

Activity ActivityKeeper::follow(Runtime& runtime, Job job,
                                FunctionRef<void(Runtime&, const Job&)> run) {
  Slot& slot = slots_.get()[raw(runtime.transport.self())];
  Activity whole;
  {
    SlotWriter writer(runtime.supervisor, slot);
    job.on_sample = [&](const Activity& activity) { writer.show(activity); };
    job.on_activity = [&](Activity activity) { whole = std::move(activity); };
    Runtime followed{runtime.scheduler, runtime.transport, runtime.clock,
                     runtime.executor,  runtime.storage,   writer,
                     runtime.random};
    run(followed, job);
  }
  whole.stalls = slot.stalls.copy();
  return whole;
}

void ActivityKeeper::collect() {
  for (std::uint32_t worker = 0; worker < workers_; ++worker) {
    Slot& slot = slots_.get()[worker];
    if (slot.samples.size > 0) {
      Activity& activity = kept.emplace_back();
      activity.worker = WorkerId{worker};
      activity.attempt = slot.attempt;
      activity.samples = whole_samples(slot.samples.copy());
      activity.engine = slot.engine;
      activity.frames_sent = slot.frames_sent;
      activity.notes = slot.notes.copy();
      activity.stalls = slot.stalls.copy();
      if (slot.tick_ns != 0) activity.stalls.push_back({slot.tick_ns, INT64_MAX});
    }
    slot.samples.size = 0;
    slot.notes.size = 0;
    slot.stalls.size = 0;
  }
}

}  // namespace weft
