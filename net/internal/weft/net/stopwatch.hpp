#pragma once

#include <chrono>

namespace weft::net {

/// Measures the host's time, for a bound on how long a command takes. No run may act on it.
class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace weft::net
