// Cooperative fibers on the one thread that owns a worker's protocol state. A function that may
// switch fibers says "Blocks" in its contract; anything may have changed when it returns.
//
// A fiber is cancelled by an exception thrown from the call where it blocks, so `catch (...)` must
// rethrow. A fiber must not block inside a `catch` block or a destructor.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <vector>

namespace weft {

class Coroutine;
class Scheduler;
class SearchHooks;
struct FiberState;

/// Makes a parked fiber ready. It is harmless if the fiber is ready already, or gone.
class Waker {
 public:
  Waker() = default;
  void wake() const;

 private:
  friend class Scheduler;
  explicit Waker(std::weak_ptr<FiberState> fiber) : fiber_(std::move(fiber)) {}
  std::weak_ptr<FiberState> fiber_;
};

/// Owns a fiber. Destroying it unwinds the fiber's stack at once, so a fiber may safely refer to
/// anything that outlives its owner.
class Fiber {
 public:
  Fiber() = default;
  Fiber(Fiber&&) noexcept = default;
  Fiber& operator=(Fiber&& other) noexcept;
  ~Fiber();

  bool finished() const;
  /// Blocks until the fiber has finished, and throws what it threw.
  void join();

 private:
  friend class Scheduler;
  explicit Fiber(std::shared_ptr<FiberState> state) : state_(std::move(state)) {}
  std::shared_ptr<FiberState> state_;
};

/// Runs a worker's fibers in the order in which they became ready. It must outlive them.
class Scheduler {
 public:
  Scheduler();
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  ~Scheduler();

  [[nodiscard]] Fiber spawn(std::function<void()> body);
  /// A waker for the calling fiber.
  Waker waker() const;
  /// Blocks until some waker of the calling fiber fires. Callers test their condition in a loop.
  void park();
  /// Runs fibers until none is ready. The runtime's event loop calls it after each event.
  void run_ready();

  /// If set, told each fiber before that takes its turn. Fibers count from 0, as they spawn.
  std::function<void(std::uint64_t)> on_resume;
  /// If set, called once that fiber has blocked or ended.
  std::function<void()> on_park;
  /// In place of `run_ready`, to repeat what `on_resume` was told. Returns false if that fiber is
  /// not alive.
  bool run_fiber(std::uint64_t number);
  /// Null unless the simulator searches the order of this worker's events.
  SearchHooks* search = nullptr;

 private:
  friend class Fiber;
  friend class Waker;
  void give_turn(FiberState& fiber);
  void resume(FiberState& fiber);

  std::deque<std::shared_ptr<FiberState>> ready_;
  std::vector<std::unique_ptr<Coroutine>> idle_stacks_;
  FiberState* running_ = nullptr;
  std::uint64_t spawned_ = 0;
  std::vector<FiberState*> alive_;
};

/// A condition variable for fibers.
class Signal {
 public:
  /// Blocks until `condition()` holds, testing it again after each `notify`.
  template <class Condition>
  void wait_until(Scheduler& scheduler, const Condition& condition) {
    while (!condition()) {
      waiting_.push_back(scheduler.waker());
      scheduler.park();
    }
  }

  void notify() {
    for (const Waker& waker : waiting_) waker.wake();
    waiting_.clear();
  }

 private:
  std::vector<Waker> waiting_;
};

}  // namespace weft
