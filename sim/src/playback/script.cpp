#include "playback/script.hpp"

#include <fmt/core.h>

namespace weft::sim {

void Script::await_return() {
  while (next() == Logged::resumed || next() == Logged::end || !mismatch_.empty())
    scheduler_.park();
  const Logged kind = next();
  if (kind != Logged::io_error && kind != Logged::peer_lost) return;
  const std::string message = take<std::string>(kind).value_or("");
  if (kind == Logged::io_error) throw IoError(message);
  throw PeerLost(message);
}

void Script::set_mismatch(const std::string& how) {
  if (!mismatch_.empty()) return;
  mismatch_ = fmt::format(
      "{}: the replay differs from the recorded run: {}. The code, the options or the input have "
      "changed, or the program depends on more than its arguments",
      name_, how);
}

void Script::leave_track(const std::string& how) {
  set_mismatch(how);
  for (;;) scheduler_.park();
}

}  // namespace weft::sim
