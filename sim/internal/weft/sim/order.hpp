// Who picks the next event of a simulated run. docs/search.md describes the moves.
//
// An order holds from the notes of `Milestone::compute` to that of `Milestone::computed`.
// Before and after, and once it has no more to say, virtual time picks.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "weft/core/detail/ids.hpp"

namespace weft::sim {

struct Move {
  enum class Kind : std::uint8_t {
    /// The worker goes on after a computation, a yield or an access to its disk.
    work,
    /// It takes in the frames that have reached it, as it also does in `work` and `timer`.
    wake,
    /// The first frame on the link from worker `number` reaches it. It does not run yet.
    frame,
    /// Its earliest sleep ends.
    timer,
    /// Within one of the others, it goes the way `number`.
    choice
  };

  WorkerId worker{};
  Kind kind = Kind::work;
  std::uint32_t number = 0;

  auto operator<=>(const Move&) const = default;
};

/// Such as "work 0", "frame 1>0" or "choice 0=2".
std::string format_move(const Move& move);
std::optional<Move> parse_move(std::string_view text);

/// Picks the moves of one run.
class Policy {
 public:
  virtual ~Policy() = default;

  /// One of `enabled`, which is sorted and not empty; or nothing, to leave the rest to time.
  virtual std::optional<Move> pick(std::span<const Move> enabled) = 0;
  /// It picks no more moves than this.
  virtual std::uint64_t most_steps() const = 0;

  /// A frame is put on its way.
  virtual void note_send(WorkerId /*from*/, WorkerId /*to*/) {}
  /// These are those of a worker's SearchHooks. Waits are told even while time picks.
  virtual std::uint32_t choose(WorkerId worker, std::uint32_t ways) = 0;
  virtual void note_miss(WorkerId /*worker*/, WorkerId /*end*/) {}
  virtual void begin_wait(WorkerId /*worker*/, std::optional<WorkerId> /*from*/) {}
  virtual void end_wait(WorkerId /*worker*/, std::optional<WorkerId> /*from*/) {}
};

inline constexpr std::uint32_t max_depth = 1000;
inline constexpr std::uint64_t max_expected_steps = 1'000'000'000'000;

/// PCT: the cluster's seed draws priorities, and `depth` - 1 steps at which one falls.
struct Priorities {
  std::uint32_t depth = 1;
  /// About how many the run has.
  std::uint64_t steps = 1;
};

/// They are made in turn. One that is not enabled is passed over.
using Moves = std::vector<Move>;

/// With the first, virtual time picks every event. A policy must outlive the run.
using Order = std::variant<std::monostate, Priorities, Moves, Policy*>;

/// For so many steps at most, the order may be unfair.
std::uint64_t most_steps(const Order& order);

}  // namespace weft::sim
