// A fault that lasts is looked up at each call that it could affect. One that strikes once has a
// fiber that waits for its time, or else strikes on the engine's fiber as that counts its updates
// or comes to a fault point. It is noted in the ledger, so that no later attempt repeats it.
// Either is noted as struck only where it changes something: a call, a frame or a clock's reading.
#include "weft/core/faulty_runtime.hpp"

#include <algorithm>

#include "faults/faulty_storage.hpp"
#include "faults/faulty_transport.hpp"

namespace weft {
namespace {

class DriftingClock final : public Clock {
 public:
  DriftingClock(Runtime& runtime, const FaultTimes& times) : inner_(runtime.clock), times_(times) {
    for (const Fault& fault : times.faults()) {
      if (fault.kind == FaultKind::drift && fault.touches(runtime.transport.self()))
        drift_ = &fault;
    }
  }

  Duration now() const override {
    const Duration time = inner_.now();
    const std::optional<Duration> start =
        drift_ != nullptr ? times_.start_of(*drift_) : std::nullopt;
    if (!start) return time;
    const Duration drifted =
        std::clamp(time - *start, Duration(), drift_->length.value_or(Duration::max()));
    if (drifted > Duration() && drift_->factor != 1) times_.note_struck(*drift_);
    return time - drifted + std::chrono::duration_cast<Duration>(drifted * drift_->factor);
  }
  Duration true_now() const override { return inner_.true_now(); }

  void sleep_until(Duration deadline) override {
    if (drift_ == nullptr) return inner_.sleep_until(deadline);
    for (Duration left = deadline - now(); left > Duration(); left = deadline - now()) {
      const double rate = times_.holds_here(FaultKind::drift) ? drift_->factor : 1;
      inner_.sleep_for(std::chrono::ceil<Duration>(left / rate));
    }
  }
  void yield() override { inner_.yield(); }

 private:
  Clock& inner_;
  const FaultTimes& times_;
  const Fault* drift_ = nullptr;
};

class SlowExecutor final : public Executor {
 public:
  SlowExecutor(Runtime& runtime, const FaultTimes& times) : runtime_(runtime), times_(times) {}

  unsigned threads() const override { return runtime_.executor.threads(); }
  void parallel_for(std::size_t tasks, FunctionRef<Work(std::size_t)> cost,
                    FunctionRef<void(std::size_t)> task) override {
    times_.stretch(FaultKind::slow, [&] { runtime_.executor.parallel_for(tasks, cost, task); });
    // A lone worker with cheap loops might never block, and so never meet its faults.
    if (runtime_.transport.workers() == 1) runtime_.clock.yield();
  }

 private:
  Runtime& runtime_;
  const FaultTimes& times_;
};

/// Signals each note, since it may be the milestone that a fault waits for.
struct WatchedSupervisor final : WrappedSupervisor {
  using WrappedSupervisor::WrappedSupervisor;

  void note(Milestone milestone, std::uint64_t number) override {
    WrappedSupervisor::note(milestone, number);
    noted.notify();
  }

  Signal noted;
};

}  // namespace

struct FaultyRuntime::Parts {
  Parts(Runtime& sound, Lifeline& lifeline, std::span<const Fault> faults, FaultListener on_struck)
      : inner(sound),
        times(inner, faults, std::move(on_struck)),
        transport(inner, lifeline, times),
        clock(inner, times),
        executor(inner, times),
        storage(inner, times),
        supervisor(inner.supervisor),
        runtime{inner.scheduler, transport, clock, executor, storage, supervisor, inner.random},
        chances(inner.random.stream(
            "chances at fault points",
            (inner.supervisor.ledger().attempt() << 32) + raw(inner.transport.self()))) {}

  void strike_in_time(const Fault& fault) {
    supervisor.noted.wait_until(inner.scheduler, [&] { return times.start_of(fault).has_value(); });
    inner.clock.sleep_until(times.start_of(fault).value_or(Duration()));
    strike(fault);
  }

  void strike(const Fault& fault) {
    const std::uint64_t index = times.place_of(fault);
    supervisor.note(Milestone::fault_spent, index);
    if (fault.kind == FaultKind::reset) {
      for (const WorkerId end : fault.workers) transport.reset(end, fault);
      return;
    }
    if (fault.length != Duration()) times.note_struck(fault);
    if (fault.kind == FaultKind::pause) return supervisor.freeze(fault.length.value_or(Duration()));
    if (fault.writes == Unsynced::torn) storage.tear(inner.random.stream("torn writes", index));
    supervisor.crash();
  }

  Runtime& inner;
  FaultTimes times;
  FaultyTransport transport;
  DriftingClock clock;
  SlowExecutor executor;
  FaultyStorage storage;
  WatchedSupervisor supervisor;
  Runtime runtime;
  RandomStream chances;
  std::vector<Fiber> strikes;
  /// The first of this worker's crashes at an update, if it has any.
  const Fault* at_update = nullptr;
  std::uint64_t updates = 0;
  /// This worker's crashes at a fault point.
  std::vector<const Fault*> at_points;
};

FaultyRuntime::FaultyRuntime(Runtime& inner, Lifeline& lifeline, std::span<const Fault> faults,
                             FaultListener on_struck)
    : parts_(std::make_unique<Parts>(inner, lifeline, faults, std::move(on_struck))) {
  for (std::size_t i = 0; i < faults.size(); ++i) {
    if (!strikes_once(faults[i]) || !faults[i].touches(inner.transport.self())) continue;
    if (inner.supervisor.ledger().find(Milestone::fault_spent, i)) continue;
    const Fault* const fault = &faults[i];
    if (!fault->point.empty()) {
      parts_->at_points.push_back(fault);
    } else if (!fault->update) {
      parts_->strikes.push_back(lifeline.spawn([this, fault] { parts_->strike_in_time(*fault); }));
    } else if (parts_->at_update == nullptr || fault->update < parts_->at_update->update) {
      parts_->at_update = fault;
    }
  }
}

FaultyRuntime::~FaultyRuntime() = default;

Runtime& FaultyRuntime::runtime() { return parts_->runtime; }

void FaultyRuntime::count_updates(std::uint64_t updates) {
  parts_->updates += updates;
  if (parts_->at_update != nullptr && parts_->updates >= parts_->at_update->update)
    parts_->strike(*parts_->at_update);
}

bool FaultyRuntime::reach_point(std::string_view name) {
  const FaultTimes& times = parts_->times;
  for (const Fault* crash : parts_->at_points) {
    const std::optional<Duration> start =
        crash->point == name ? times.start_of(*crash) : std::nullopt;
    if (start && parts_->inner.clock.now() >= *start) parts_->strike(*crash);
  }
  bool is_struck = false;
  for (const Fault* fault : times.active_here(FaultKind::point)) {
    if (fault->point != name || parts_->chances.unit() >= fault->chance) continue;
    times.note_struck(*fault);
    is_struck = true;
  }
  return is_struck;
}

void FaultyRuntime::drain() { parts_->transport.drain(); }

}  // namespace weft
