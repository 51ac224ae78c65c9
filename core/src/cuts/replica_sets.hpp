#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

#include "cuts/pair_graph.hpp"
#include "graph/rendezvous.hpp"

namespace weft {

/// For each of some vertices, the parts that hold a replica of it: PowerGraph's A(v).
class ReplicaSets {
 public:
  /// Throws InputError if the sets would be too large.
  ReplicaSets(std::size_t vertices, std::uint32_t parts);

  std::size_t words() const { return words_; }
  std::span<std::uint64_t> of(std::size_t vertex) { return {&bits_[vertex * words_], words_}; }
  void add(std::size_t vertex, std::uint32_t part) {
    of(vertex)[part / 64] |= std::uint64_t{1} << (part % 64);
  }

  /// The part of least load that holds both vertices, which may be the same; or `no_part`.
  std::uint32_t lightest_with(std::size_t one, std::size_t other,
                              std::span<const std::uint64_t> loads) {
    std::uint32_t best = no_part;
    std::uint64_t least = UINT64_MAX;
    for (std::uint32_t word = 0; word < words_; ++word) {
      for (auto bits = of(one)[word] & of(other)[word]; bits != 0; bits &= bits - 1) {
        const std::uint32_t part = 64 * word + std::countr_zero(bits);
        best = loads[part] < least ? part : best;
        least = std::min(least, loads[part]);
      }
    }
    return best;
  }

 private:
  std::size_t words_;
  Array<std::uint64_t> bits_;
};

/// The distributed table through which loaders learn of each other's replicas.
class SharedReplicaSets {
 public:
  /// The rendezvous is on the ids of each loader's vertices, and must outlive this.
  SharedReplicaSets(Messenger& messenger, const Rendezvous<std::uint64_t>& rendezvous,
                    std::uint32_t parts);

  /// Collective; blocks. Adds this loader's sets of `vertices`, which ascend, to the table, and
  /// replaces them by the table's once all loaders have added theirs.
  void merge(ReplicaSets& own, std::span<const std::uint32_t> vertices);

 private:
  Messenger& messenger_;
  const Rendezvous<std::uint64_t>& rendezvous_;
  ReplicaSets at_home_;
};

}  // namespace weft
