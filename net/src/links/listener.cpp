#include "links/listener.hpp"

#include "asio.hpp"

#include <fmt/core.h>
#include <ifaddrs.h>

#include <boost/asio/ip/tcp.hpp>
#include <cstring>
#include <set>

#include "weft/core/join.hpp"

namespace weft::net {
namespace {

using asio::ip::tcp;

/// By the name of the card. IPv4 comes first.
std::vector<std::pair<std::string, asio::ip::address>> own_addresses() {
  ifaddrs* first = nullptr;
  if (::getifaddrs(&first) != 0) fail_to("list", "the network cards");
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> list(first, ::freeifaddrs);
  std::vector<std::pair<std::string, asio::ip::address>> found;
  for (const int family : {AF_INET, AF_INET6}) {
    for (const ifaddrs* card = first; card != nullptr; card = card->ifa_next) {
      if (card->ifa_addr == nullptr || card->ifa_addr->sa_family != family) continue;
      tcp::endpoint end;
      std::memcpy(end.data(), card->ifa_addr,
                  family == AF_INET ? sizeof(sockaddr_in) : sizeof(sockaddr_in6));
      if (family == AF_INET || !end.address().to_v6().is_link_local())
        found.emplace_back(card->ifa_name, end.address());
    }
  }
  return found;
}

/// Leaves the cause in `errno` if it fails.
Descriptor try_listen(tcp::endpoint& end) {
  Descriptor socket(::socket(end.protocol().family(), SOCK_STREAM | SOCK_CLOEXEC, 0));
  if (!socket.is_open()) return {};
  const int on = 1;
  const int off = 0;
  // So that a coordinator that is started again gets its port at once.
  if (end.port() != 0) ::setsockopt(socket.number(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  if (end.address().is_v6())
    ::setsockopt(socket.number(), IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
  auto size = static_cast<socklen_t>(end.size());
  const bool listens = ::bind(socket.number(), end.data(), size) == 0 &&
                       ::listen(socket.number(), SOMAXCONN) == 0 &&
                       ::getsockname(socket.number(), end.data(), &size) == 0;
  return listens ? std::move(socket) : Descriptor();
}

}  // namespace

Listener listen_at(const Address& address) {
  const bool is_any = address.host.empty();
  tcp::endpoint end(asio::ip::make_address(is_any ? "::" : address.host), address.port);
  Descriptor socket = try_listen(end);
  if (!socket.is_open() && is_any && errno != EADDRINUSE) {
    end = {tcp::v4(), address.port};
    socket = try_listen(end);
  }
  if (!socket.is_open()) {
    const int cause = errno;
    fail_to("listen on", is_any ? fmt::format("port {}", address.port) : address.text(), cause);
  }
  return {std::move(socket), {is_any ? "127.0.0.1" : address.host, end.port()}};
}

std::string where_to_listen_for(const std::string& host) {
  if (host == "localhost") return "127.0.0.1";
  ErrorCode is_a_name;
  const asio::ip::address number = asio::ip::make_address(host, is_a_name);
  if (is_a_name) return "";
  const bool is_own =
      std::ranges::any_of(own_addresses(), [&](const auto& own) { return own.second == number; });
  return is_own || number.is_loopback() ? host : "";
}

std::string address_of_interface(const std::string& name) {
  std::set<std::string> names;
  for (const auto& [card, address] : own_addresses()) {
    if (card == name) return address.to_string();
    names.insert(card);
  }
  throw InputError(fmt::format("--interface: this host has no address on \"{}\"; it has some on {}",
                               name, join(std::vector(names.begin(), names.end()))));
}

}  // namespace weft::net
