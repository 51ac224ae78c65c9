// Judges histories. It shares no code with the protocols that made them.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "weft/core/history.hpp"

namespace weft::sim {

/// Where two updates conflict in several ways, the first of these counts.
enum class Conflict : std::uint8_t {
  /// `to` wrote the version after the one that `from` wrote.
  write_write,
  /// `to` read the version that `from` wrote.
  write_read,
  /// Both wrote this version, and `from` did not see the other's write.
  same_version,
  /// An anti-dependency: `to` wrote the version after the one that `from` read.
  read_write,
  /// `from` ended before `to` began. Only strict serializability heeds that.
  real_time
};

/// Why update `from` must come before update `to` in any serial order.
struct Dependency {
  std::uint32_t from = 0;
  std::uint32_t to = 0;
  Conflict conflict{};
  /// What `from` did.
  Access access;
};

struct Verdict {
  /// Empty if the history is serializable. Otherwise a shortest cycle; in a large tangle where
  /// the search runs out of its linear budget, the shortest that it found.
  std::vector<Dependency> cycle;
  /// If it is serializable: its updates in a serial order that explains it.
  std::vector<std::uint32_t> order;
  /// Two conflicting updates of which the second began before the first had ended. That means
  /// something only if all times are from one clock.
  std::optional<Dependency> overlap;
};

/// Takes time and memory linear in the history. Throws InputError if a version that some update
/// read or replaced was written by none.
Verdict judge(const History& history);

/// The requests, a function each, after which that function did not run on the vertex. All times
/// must be from one clock.
std::vector<Wake> find_unserved(const History& history);

/// What a snapshot says of one vertex or edge.
struct Held {
  std::uint64_t version = 0;
  /// Those that wait to run on it.
  std::uint32_t functions = 0;
};
using Holdings = std::map<Datum, Held>;

/// These two return an account of the violation, or nothing. `cut` is the history that a snapshot
/// holds. All times must be from one clock.
///
/// Whether the cut is a part of `whole` that depends on no update outside it, with each datum at
/// the last version that it wrote.
std::string judge_closure(const History& whole, const History& cut, const Holdings& holdings);
/// Whether each request that no update of the cut has served is waiting.
std::string judge_pending(const History& cut, const Holdings& holdings);

/// A line for each dependency: who read or wrote which version, on which worker, and when.
std::string describe(const History& history, std::span<const Dependency> dependencies);

/// The same, between a sentence that says why a cycle is a violation and the name of its anomaly.
std::string describe_cycle(const History& history, std::span<const Dependency> cycle);

}  // namespace weft::sim
