#pragma once

#include <string>

#include "descriptor.hpp"
#include "weft/net/address.hpp"

namespace weft::net {

struct Listener {
  Descriptor socket;
  /// Its host is a number, and never the wildcard: for that it is the loopback.
  Address address;
};

/// On one address of this host, or on all if `address.host` is empty. Port 0 takes any.
Listener listen_at(const Address& address);

/// The address to listen on so as to be reached as `host`. Empty for all, unless it is a loopback
/// or one of this host's: a name may resolve otherwise here than elsewhere.
std::string where_to_listen_for(const std::string& host);

/// Throws InputError unless the network card has an address that others could use.
std::string address_of_interface(const std::string& name);

}  // namespace weft::net
