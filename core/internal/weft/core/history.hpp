// What the updates of a run read and wrote. Engines record it, and the oracles in sim judge it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "weft/core/array.hpp"
#include "weft/core/messenger.hpp"

namespace weft {

/// The data of a vertex or an edge, by global ids. An undirected edge has the lower id first.
struct Datum {
  std::uint64_t source = 0;
  std::uint64_t target = 0;
  /// 0 for the vertex `source`. Edges between the same two vertices count from 1.
  std::uint32_t edge = 0;

  auto operator<=>(const Datum&) const = default;
};

inline std::uint64_t hash_of(const Datum& datum) {
  return mix(mix(datum.source) + datum.target * 0x9e3779b97f4a7c15 + datum.edge);
}

struct Access {
  /// Its place in `History::data`.
  std::uint32_t datum = 0;
  /// Counts the datum's writes from 0.
  std::uint32_t version = 0;

  auto operator<=>(const Access&) const = default;
};

struct UpdateRecord {
  GlobalId vertex{};
  WorkerId worker{};
  /// A bit for each update function that ran. With none, this holds only further reads of the
  /// update that wrote version `part_of` of the vertex, made at one of its replicas.
  std::uint32_t functions = 1;
  /// For a whole update, see `round`.
  std::uint32_t part_of = 0;
  /// How many of `History::totals` its worker had seen. It could read the last of those.
  std::uint32_t totals_seen = 0;
  /// By the worker's clock.
  std::int64_t start_ns = 0;
  std::int64_t end_ns = 0;
  /// Its reads, then its writes, in `History::accesses`.
  std::uint64_t first = 0;
  std::uint32_t reads = 0;
  std::uint32_t writes = 0;

  /// Its worker's round, counted from 1, or 0 if the engine has no rounds.
  std::uint32_t round() const { return functions != 0 ? part_of : 0; }
};

/// Some update asked for a vertex to run. A later request for the same may stand for earlier ones.
struct Wake {
  GlobalId vertex{};
  std::int64_t at_ns = 0;
  std::uint32_t functions = 1;
};

/// Snapshots store it, and the structs above, field by field.
struct History {
  /// Each once.
  Array<Datum> data;
  Array<UpdateRecord> updates;
  Array<Access> accesses;
  Array<Wake> wakes;
  /// Each result of the aggregator, in turn.
  std::vector<Bytes> totals;
  /// Only if it was read from a file: the key of each datum.
  std::vector<std::string> keys;

  /// Fills in where the update's accesses lie. They may repeat, and are reordered.
  void add(UpdateRecord update, std::span<Access> reads, std::span<Access> writes);
  /// `last` is the place of the vertex's latest wake, or past all. It is kept up to date.
  void add_wake(const Wake& wake, std::uint64_t& last) {
    if (last < wakes.size() && wakes[last].functions == wake.functions) {
      wakes[last].at_ns = wake.at_ns;
    } else {
      last = wakes.size();
      wakes.push_back(wake);
    }
  }

  std::span<const Access> reads_of(const UpdateRecord& update) const {
    return std::span(accesses).subspan(update.first, update.reads);
  }
  std::span<const Access> writes_of(const UpdateRecord& update) const {
    return std::span(accesses).subspan(update.first + update.reads, update.writes);
  }
  /// The version of its own vertex that the update wrote, by which its parts know it; else 0.
  std::uint32_t own_version(const UpdateRecord& update) const;
  std::string key_of(std::uint32_t datum) const;
};

/// Such as `v:7` or `e:7:9`.
std::string key_of(const Datum& datum);

/// One history from those of all workers: parts are joined to their updates, and updates are in
/// order of start.
History merge_histories(std::span<const History> histories);

/// Collective; blocks. The merged history at worker 0, and an empty one elsewhere.
History gather_history(Messenger& messenger, const std::vector<History>& own);

/// Blocks. Appends an update a line, as JSON.
void write_history(const History& history, Replacement& file);

}  // namespace weft
