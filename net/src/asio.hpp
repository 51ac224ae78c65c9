#pragma once

// Asio 1.74 uses std::exchange without including its header.
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

namespace weft::net {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;

}  // namespace weft::net
