// The user's own edge cut: a table with a row per vertex, of its id and its part.
#pragma once

#include <cstdint>

#include "cuts/vertex_parts.hpp"
#include "input/read_edges.hpp"

namespace weft {

/// Collective; blocks. The part of each vertex of the graph that the options' file lists. The
/// file's parts are counted from 0 in ascending order, and wrap around at `parts`. It notes in the
/// input's facts how well the file fits, and throws InputError if it does not fit at all.
VertexParts::Table match_parts_file(Messenger& messenger, const LoadOptions& options,
                                    EdgeInput& input, std::uint32_t parts);

}  // namespace weft
