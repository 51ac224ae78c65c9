#pragma once

#include <optional>
#include <string>
#include <tuple>

#include "weft/core/seam_log.hpp"
#include "weft/sim/playback.hpp"

namespace weft::sim {

/// One worker's log, while it is acted out. A fiber that finds the run off its track never runs
/// again.
class Script {
 public:
  Script(const LogView& log, Scheduler& scheduler)
      : name_(log.name), rest_(log.bytes), scheduler_(scheduler) {}

  Logged next() const { return rest_.at_end() ? Logged::end : Reader(rest_).take<Logged>(); }

  /// The fields of the next entry, if it is of this kind. Any other but the end is off the track.
  template <class Fields>
  std::optional<Fields> peek(Logged kind) {
    return read<Fields>(Reader(rest_), kind);
  }
  template <class Fields>
  std::optional<Fields> take(Logged kind) {
    return read<Fields>(rest_, kind);
  }

  /// Blocks until the log says how the calling fiber's call ended, and throws what it threw.
  void await_return();
  /// Blocks. The same, and takes the entry.
  template <class Fields = std::tuple<>>
  Fields await(Logged kind = Logged::returned) {
    await_return();
    for (;; scheduler_.park()) {
      if (std::optional<Fields> fields = take<Fields>(kind)) return std::move(*fields);
    }
  }

  /// Blocks for ever.
  [[noreturn]] void leave_track(const std::string& how);
  /// Empty while the run is on its track.
  const std::string& mismatch() const { return mismatch_; }
  void set_mismatch(const std::string& how);

 private:
  template <class Fields, class Source>
  std::optional<Fields> read(Source&& from, Logged kind) {
    if (next() == Logged::end || !mismatch_.empty()) return std::nullopt;
    try {
      if (from.template take<Logged>() == kind) return from.template take<Fields>();
      set_mismatch("the worker makes another call than it did");
    } catch (const InvariantError&) {
      set_mismatch("the log is cut off in an entry");
    }
    return std::nullopt;
  }

  std::string name_;
  Reader rest_;
  Scheduler& scheduler_;
  std::string mismatch_;
};

}  // namespace weft::sim
