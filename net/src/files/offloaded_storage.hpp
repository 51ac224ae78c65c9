#pragma once

#include "weft/core/executor.hpp"
#include "weft/core/wrapped_storage.hpp"

namespace weft::net {

/// Runs the calls of a thread-blocking storage on an executor, so that they block only a fiber.
class OffloadedStorage final : public WrappedStorage {
 public:
  OffloadedStorage(Storage& inner, Executor& executor)
      : WrappedStorage(inner), executor_(executor) {}

 private:
  // A disk may take any time, so no call counts as cheap.
  static constexpr Work unknown_cost = 1'000'000'000;

  void around(FunctionRef<void()> call) override { executor_.run(unknown_cost, call); }

  Executor& executor_;
};

}  // namespace weft::net
