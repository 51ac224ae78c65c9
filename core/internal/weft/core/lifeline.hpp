#pragma once

#include <exception>
#include <functional>

#include "weft/core/fiber.hpp"

namespace weft {

/// Ties a piece of work to the fibers that serve it in the background. If one of them throws, the
/// work is cancelled wherever it is blocked, and the error is thrown in its place.
class Lifeline {
 public:
  explicit Lifeline(Scheduler& scheduler) : scheduler_(scheduler) {}

  /// Blocks until `work` has ended, or a fiber from `spawn` has thrown.
  void run(const std::function<void()>& work);
  /// The lifeline must outlive the fiber.
  [[nodiscard]] Fiber spawn(std::function<void()> service);

 private:
  Scheduler& scheduler_;
  std::exception_ptr error_;
  Signal change_;
};

}  // namespace weft
