// Faults as users write them, KIND:key=value,... docs/faults.md is the reference.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "weft/core/detail/ids.hpp"
#include "weft/core/supervisor.hpp"

namespace weft {

enum class FaultKind : std::uint8_t {
  crash,
  pause,
  slow,
  partition,
  reset,
  clog,
  spike,
  drift,
  slow_disk,
  full_disk,
  point
};

/// The frames that a partition stops: all, those that leave its workers, or those that reach them.
enum class Way : std::uint8_t { both, out, in };
/// What a crash does to writes that were not synced. `any` leaves that to the disk.
enum class Unsynced : std::uint8_t { any, lost, torn };

struct Fault {
  FaultKind kind{};
  /// Empty for all.
  std::vector<WorkerId> workers{};

  /// It begins `at` after this milestone.
  Milestone during = Milestone::compute;
  std::uint64_t ordinal = 0;
  Duration at{};
  /// Unset if it is over at once, or never.
  std::optional<Duration> length{};

  double factor = 1;
  Duration delay{};
  Way way = Way::both;
  Unsynced writes = Unsynced::any;
  /// If set, a crash comes not at a time but at this update of its worker, counted from 1 in each
  /// attempt.
  std::optional<std::uint64_t> update{};
  /// The name of a protocol's fault point. With one, a crash waits from its time on until its
  /// worker comes there.
  std::string point{};
  /// That the protocol is told to take its rare path there.
  double chance = 1;

  bool touches(WorkerId worker) const;
  bool operator==(const Fault&) const = default;
};

/// Whether it is one event, which the ledger notes, and not a span of time.
inline bool strikes_once(const Fault& fault) {
  return fault.kind == FaultKind::crash || fault.kind == FaultKind::pause ||
         fault.kind == FaultKind::reset;
}

/// Told a fault's place in the job's list, when it first takes effect. It must not block.
using FaultListener = std::function<void(std::uint64_t)>;

/// Throws InputError, with the nearest valid name.
Fault parse_fault(std::string_view text);
/// `parse_fault` reads it back exactly.
std::string spell(const Fault& fault);
/// Throws InputError if the faults cannot be applied to a job of this size.
void check_faults(std::span<const Fault> faults, std::uint32_t workers);
/// Throws InputError if a fault names a point that is not among those of the engine of this name.
void check_points(std::span<const Fault> faults, std::string_view engine,
                  std::span<const std::string> declared);

}  // namespace weft
