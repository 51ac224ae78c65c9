#include "process/held_signals.hpp"

#include <sys/signalfd.h>
#include <unistd.h>

#include "weft/net/launch.hpp"

namespace weft::net {

HeldSignals::HeldSignals() {
  sigset_t held;
  sigemptyset(&held);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action{};
    ::sigaction(signal, nullptr, &action);
    if (action.sa_handler != SIG_IGN) sigaddset(&held, signal);
  }
  pending_ = Descriptor(::signalfd(-1, &held, SFD_CLOEXEC));
  if (!pending_.is_open()) fail_to("watch", "for signals");
  ::pthread_sigmask(SIG_BLOCK, &held, &before_);
}

int HeldSignals::take() const {
  signalfd_siginfo signal{};
  if (::read(pending_.number(), &signal, sizeof signal) != sizeof signal)
    fail_to("watch", "for signals");
  return static_cast<int>(signal.ssi_signo);
}

void HeldSignals::end_by(int signal) {
  std::raise(signal);
  throw Interrupted(signal);
}

void HeldSignals::let_through() const { ::pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

}  // namespace weft::net
