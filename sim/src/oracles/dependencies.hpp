#pragma once

#include <cstdint>
#include <span>

#include "oracles/arcs.hpp"
#include "oracles/versions.hpp"
#include "weft/sim/levels.hpp"

namespace weft::sim {

/// The write-read, write-write and read-write dependencies between a history's updates.
///
/// Each reader of an open datum's last known version comes before each of the unordered writers.
/// So that the arcs stay linear in number, those pass through a hub: a node after the updates.
class Dependencies {
 public:
  explicit Dependencies(const History& history, std::span<const std::uint32_t> open_data = {});

  std::uint32_t updates() const { return static_cast<std::uint32_t>(history_.updates.size()); }
  bool is_update(std::uint32_t node) const { return node < updates(); }

  /// Throws InputError if a version that some update read or replaced was written by none.
  template <class Target>
  ArcRows<Target> graph() const;

  /// The weightiest reason for a step from one update to another; `real_time` if it has no other.
  Dependency explain(std::uint32_t from, std::uint32_t to) const;
  /// The same for each step of a cycle, less the nodes that are no updates.
  Cycle explain(std::vector<std::uint32_t> cycle) const;

 private:
  /// The unordered writes that end an open datum.
  struct OpenEnd {
    std::uint32_t version = 0;
    std::uint32_t hub = nobody;
    /// The first of their updates that read the version before, and so saw none of the others.
    std::uint32_t reader = nobody;
  };

  void find_open_ends(std::span<const std::uint32_t> open_data);
  const OpenEnd* open_end(std::uint32_t datum, std::uint64_t version) const;
  bool writes(std::uint32_t update, Access access) const;
  std::uint32_t writer(std::uint32_t datum, std::uint64_t version) const;
  [[noreturn]] void refuse_gap(std::uint32_t update, Access access, bool is_read) const;
  /// Of a read of the last known version, or of a write after it. A loop stands for no arc.
  std::array<Dependency, 2> arcs_at(const OpenEnd& end, std::uint32_t update, std::uint32_t datum,
                                    bool is_read) const;
  /// Visits the dependencies that the accesses of `update` give, which may lead to it or from it.
  template <class Visit>
  void for_each_of(std::uint32_t update, const Visit& visit) const;

  const History& history_;
  VersionSlots slots_;
  /// The first that wrote each version.
  Array<std::uint32_t> writers_;
  std::size_t hubs_;
  /// For each datum, unless none is open.
  std::vector<OpenEnd> open_ends_;
};

}  // namespace weft::sim
