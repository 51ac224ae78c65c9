#pragma once

#include <cstdint>
#include <span>

#include "weft/sim/oracles.hpp"

namespace weft::sim {

/// The graph of write-read, write-write and read-write dependencies between a history's updates.
class Dependencies {
 public:
  explicit Dependencies(const History& history);

  std::uint32_t updates() const { return static_cast<std::uint32_t>(offsets_.size() - 1); }
  std::size_t arcs() const { return targets_.size(); }
  /// The updates that must follow `update`. One may be listed several times.
  std::span<const std::uint32_t> after(std::uint32_t update) const {
    return std::span(targets_).subspan(offsets_[update], offsets_[update + 1] - offsets_[update]);
  }
  /// The reason for an arc.
  Dependency explain(std::uint32_t from, std::uint32_t to) const;

 private:
  void find_writers();
  std::uint32_t writer(std::uint32_t datum, std::uint64_t version) const;
  /// Visits the dependencies that the accesses of `update` give, which may lead to it or from it.
  template <class Visit>
  void for_each_of(std::uint32_t update, const Visit& visit) const;

  const History& history_;
  /// Where each datum's versions start in `writers_`.
  Array<std::uint64_t> first_versions_;
  Array<std::uint32_t> writers_;
  Array<std::uint64_t> offsets_;
  Array<std::uint32_t> targets_;
};

}  // namespace weft::sim
