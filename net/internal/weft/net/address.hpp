#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace weft::net {

struct Address {
  /// A name, or an IPv4 or IPv6 address without brackets.
  std::string host;
  std::uint16_t port = 0;

  /// As `host:port` or `[host]:port`.
  std::string text() const;
};

/// Throws an InputError about `flag`. The port may be left out if it has a default.
Address parse_address(std::string_view text, std::string_view flag,
                      std::optional<std::uint16_t> default_port = {});

}  // namespace weft::net
