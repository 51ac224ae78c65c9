#include "weft/net/address.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "weft/core/error.hpp"

namespace weft::net {

std::string Address::text() const {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port)
                                             : fmt::format("[{}]:{}", host, port);
}

Address parse_address(std::string_view text, std::string_view flag,
                      std::optional<std::uint16_t> default_port) {
  const bool has_brackets = text.starts_with('[');
  const std::size_t end = std::min(text.size(), text.find(has_brackets ? ']' : ':'));
  const std::string_view host = text.substr(0, end).substr(has_brackets ? 1 : 0);
  const std::string_view rest = text.substr(std::min(text.size(), end + (has_brackets ? 1 : 0)));
  Address address{std::string(host), rest.empty() ? default_port.value_or(0) : std::uint16_t{0}};
  const char* const last = rest.data() + rest.size();
  if (rest.starts_with(':') && std::from_chars(rest.data() + 1, last, address.port).ptr != last)
    address.port = 0;
  if (host.empty() || address.port == 0 || (has_brackets && end == text.size())) {
    throw InputError(fmt::format(
        "{} must be HOST:PORT, such as node1:7463 or [fd00::1]:7463, not \"{}\"", flag, text));
  }
  return address;
}

}  // namespace weft::net
