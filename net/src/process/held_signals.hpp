#pragma once

#include <csignal>

#include "descriptor.hpp"

namespace weft::net {

/// Holds back the signals that ask the job to stop. When it is destroyed they take their course,
/// and by then the workers are gone.
class HeldSignals {
 public:
  HeldSignals();
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals() { let_through(); }

  /// Readable when a signal is waiting.
  int pending() const { return pending_.number(); }
  /// Takes the signal that is waiting. `std::raise` puts it back.
  int take() const;
  void let_through() const;
  /// The signal ends the process once this object is destroyed.
  [[noreturn]] static void end_by(int signal);

 private:
  sigset_t before_{};
  Descriptor pending_;
};

}  // namespace weft::net
