#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace weft {

enum class Role : std::uint8_t { none, source, target, weight };

/// In lower case, without spaces or punctuation: the form in which column names are compared.
std::string plain_name(std::string_view name);

/// What a header's cell says of its column, such as `source` for "From Node ID".
Role role_of(std::string_view name);

}  // namespace weft
