#pragma once

#include <functional>
#include <memory>
#include <string>

#include "weft/net/address.hpp"

namespace weft::net {

/// Answers `GET path` over HTTP with plain text, from a child process, until the result is dropped.
/// So `make_text` sees only shared memory change. The caller must have no other threads.
std::shared_ptr<void> serve_page(const Address& address, const std::string& path,
                                 const std::function<std::string()>& make_text);

}  // namespace weft::net
