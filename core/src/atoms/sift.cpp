#include "atoms/sift.hpp"

#include <algorithm>

namespace weft {
namespace {

/// Sifts in place. The inner loop does not branch on an arc's direction or on who has its other
/// end, since neither can be predicted.
template <bool alone, bool weighted>
SiftedRows sift_as(AtomRows rows, const LoadOptions& options, const VertexSet* own,
                   VertexSet& seen) {
  const bool directed = options.directed;
  const bool keeps_all = is_edge_cut(options.cut);
  const bool merges = !options.keep_duplicates;
  const std::uint32_t ends_of_cut_edge = keeps_all ? 1 : 2;
  SiftedRows sifted;
  sifted.lengths.resize(rows.serials.size());
  EdgeCounts counts;
  std::uint32_t* const arcs = rows.arcs.data();
  double* const weights = rows.weights.data();
  Array<std::uint32_t> outs;
  Array<double> out_weights;
  std::uint64_t size = 0;

  for (std::size_t row = 0; row < rows.serials.size(); ++row) {
    const std::uint32_t vertex = rows.serials[row];
    const std::uint64_t first = size;
    const std::uint64_t end = rows.offsets[row + 1];
    if (outs.size() < end - rows.offsets[row]) outs.resize(end - rows.offsets[row]);
    if (weighted) out_weights.resize(outs.size());
    std::uint64_t out_size = 0;
    std::uint64_t previous = UINT64_MAX;
    for (std::uint64_t at = rows.offsets[row]; at < end; ++at) {
      const std::uint32_t arc = arcs[at];
      const std::uint32_t neighbor = neighbor_of(arc);
      const bool is_loop = neighbor == vertex;
      if (is_loop && !options.keep_self_loops) [[unlikely]] {
        counts.loops += arc & 1;
        continue;
      }
      const std::uint32_t inner = alone || own->contains(LocalId{neighbor}) ? 1 : 0;
      const std::uint32_t earlier = neighbor < vertex ? 1 : 0;
      const std::uint32_t stays = inner | earlier | (keeps_all ? 1 : 0);
      const std::uint32_t ends = stays * (inner + (1 - inner) * ends_of_cut_edge);
      // Masters precede mirrors, and an undirected edge leads from its lower local id.
      const bool by_arc = directed || is_loop;
      const std::uint32_t is_out = by_arc ? arc & 1 : 1 - (inner & earlier);
      const std::uint32_t edge = by_arc ? arc : arc & ~1U;
      if (std::exchange(previous, edge) == edge && merges) [[unlikely]] {
        counts.merged_ends += ends;
        if (weighted && stays != 0) {
          double& kept = is_out != 0 ? out_weights[out_size - 1] : weights[size - 1];
          kept = std::min(kept, weights[at]);
        }
        continue;
      }
      counts.kept_ends += ends;
      arcs[size] = outs[out_size] = neighbor;
      if (weighted) weights[size] = out_weights[out_size] = weights[at];
      size += stays & ~is_out;
      out_size += stays & is_out;
    }
    sifted.lengths[row] = {checked_degree(size - first), checked_degree(out_size)};
    std::copy_n(outs.data(), out_size, arcs + size);
    if (weighted) std::copy_n(out_weights.data(), out_size, weights + size);
    size += out_size;
  }

  rows.arcs.resize(size);
  if (weighted) rows.weights.resize(size);
  if constexpr (!alone) {
    for (const std::uint32_t neighbor : rows.arcs) seen.insert(LocalId{neighbor});
  }
  sifted.serials = std::move(rows.serials);
  sifted.neighbors = std::move(rows.arcs);
  sifted.weights = std::move(rows.weights);
  sifted.counts = counts;
  return sifted;
}

}  // namespace

SiftedRows sift(AtomRows rows, const LoadOptions& options, const VertexSet* own, VertexSet& seen) {
  const bool weighted = !rows.weights.empty();
  const auto chosen = own == nullptr ? (weighted ? sift_as<true, true> : sift_as<true, false>)
                                     : (weighted ? sift_as<false, true> : sift_as<false, false>);
  return chosen(std::move(rows), options, own, seen);
}

}  // namespace weft
