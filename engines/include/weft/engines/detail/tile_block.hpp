// The layout for gathering over all edges, and the loop that walks it.
//
// Sources get slots, the most read first, and the slots are cut into segments whose values fit in
// cache. Within a block of rows and a segment, each row's sources make one or more pieces.
// Pieces of equal length are walked eight at a time, so that no branch depends on the data and
// eight sums are in flight.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "weft/core/detail/vertex_set.hpp"

namespace weft::detail {

inline constexpr std::size_t segment_slots = std::size_t{1} << 16;
inline constexpr std::size_t tile_lanes = 8;

/// Consecutive pieces of one segment and one length.
struct PieceRun {
  std::uint32_t segment = 0;
  std::uint32_t length = 0;
  std::uint32_t pieces = 0;
  /// Slots of the segment to bring into cache first. In order they come faster than one by one.
  IdRange to_fetch{};
};

struct TileBlock {
  IdRange rows;
  std::vector<PieceRun> runs;
  /// Each piece's row, counted from `rows.begin`.
  Array<std::uint16_t> piece_rows;
  /// Each piece's slots, counted from its segment's first. Every eight pieces of a run are
  /// interleaved; the fewer that are left over follow one after another.
  Array<std::uint16_t> slots;
};

/// Calls `add(row, sum of one piece)` for each whole group of pieces, where `read(slot)` is an
/// edge's term. It moves `rows` and `slots` past them.
template <std::size_t... lane, class Read, class Join, class Add>
void walk_run(std::index_sequence<lane...> /*lanes*/, std::size_t pieces, std::size_t length,
              const std::uint16_t*& rows, const std::uint16_t*& slots, const Read& read,
              const Join& join, const Add& add) {
  constexpr std::size_t lanes = sizeof...(lane);
  for (; pieces >= lanes; pieces -= lanes, rows += lanes) {
    const std::uint16_t* const end = slots + lanes * length;
    std::array sums{read(slots[lane])...};
    for (slots += lanes; slots != end; slots += lanes) {
      ((sums[lane] = join(sums[lane], read(slots[lane]))), ...);
    }
    const std::array targets{rows[lane]...};  // Ahead of the stores, which loads may not overtake.
    (add(targets[lane], sums[lane]), ...);
  }
}

/// Passes each edge's `term(staged[slot])` through `join` to `add(row, sum)`. A row's terms meet
/// in an order that depends only on its sources' slots: not on the block, nor on the other rows.
template <class Source, class Term, class Join, class Add>
void walk_block(const TileBlock& block, const Source* staged, const Term& term, const Join& join,
                const Add& add) {
  const std::uint16_t* rows = block.piece_rows.data();
  const std::uint16_t* slots = block.slots.data();
  for (const auto [segment, length, pieces, to_fetch] : block.runs) {
    const Source* const sources = staged + segment * segment_slots;
    // Reads, since a processor may drop so many prefetches.
    for (std::size_t slot = to_fetch.begin; slot < to_fetch.end; slot += 64 / sizeof(Source))
      static_cast<void>(*reinterpret_cast<const volatile char*>(sources + slot));
    const auto read = [&](std::uint16_t slot) { return term(sources[slot]); };
    walk_run(std::make_index_sequence<tile_lanes>(), pieces, length, rows, slots, read, join, add);
    walk_run(std::index_sequence<0>(), pieces % tile_lanes, length, rows, slots, read, join, add);
  }
}

}  // namespace weft::detail
