#pragma once

#include <string>
#include <string_view>

namespace weft {

/// Throws InputError if `head`, the start of a file, is not text.
void refuse_binary(const std::string& path, std::string_view head);

/// Throws InputError if the file is in a graph format whose lines could pass for edges, wrongly.
void refuse_other_graph_formats(const std::string& path, std::string_view head);

}  // namespace weft
