// Loads a graph from edge lists. docs/input.md describes the files.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "weft/core/messenger.hpp"
#include "weft/core/shard.hpp"

namespace weft {

/// `edges` is any of the three that follow it, and overrides the look of another format.
enum class Format : std::uint8_t { detect, edges, snap, tsv, csv };

/// Two vertex cuts, in which each edge is on one worker, and an edge cut, in which each master has
/// all its edges.
enum class Cut : std::uint8_t { grid, random, hash };

constexpr bool is_edge_cut(Cut cut) { return cut == Cut::hash; }

struct InputOptions {
  /// Files, or folders of files.
  std::vector<std::string> paths;
  Format format = Format::detect;
  /// Source, target and perhaps weight, by header name or 1-based number. Empty to detect them.
  std::vector<std::string> columns;
  std::optional<bool> header;
  /// The characters that start a comment line. Unset means `#` and `%`, where that is unambiguous.
  std::optional<std::string> comments;
  /// Whether to read weights. An edge without one weighs 1.
  bool weights = false;
  /// If set, told now and then about what share of its own text this worker has read.
  std::function<void(double)> on_read;
};

struct LoadOptions {
  InputOptions input;
  bool directed = true;
  bool keep_duplicates = false;
  bool keep_self_loops = false;
  Cut cut = Cut::grid;
};

/// Collective; blocks. Throws InputError for the first bad line, whichever worker reads it.
Shard load_shard(Messenger& messenger, const LoadOptions& options);

/// Collective; blocks. The vertex that the input spells as `id`, if there is one.
std::optional<GlobalId> find_vertex(Messenger& messenger, const Shard& shard,
                                    const std::string& id);

}  // namespace weft
