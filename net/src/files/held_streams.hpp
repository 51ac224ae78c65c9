#pragma once

#include <string>

namespace weft::net {

/// Where `hold_stream` keeps what came from `path`; else `path` itself.
const std::string& place_of(const std::string& path);

}  // namespace weft::net
