#pragma once

#include "asio.hpp"

#include <boost/asio/ip/tcp.hpp>
#include <functional>
#include <memory>

#include "links/tls_key.hpp"
#include "weft/core/detail/codec.hpp"
#include "weft/net/address.hpp"

namespace weft::net {

/// A TCP connection, with or without TLS. One read and one write may be under way. It and their
/// buffers must outlive them, unless the event loop never runs again.
class Connection {
 public:
  using Done = std::function<void(ErrorCode)>;

  explicit Connection(asio::ip::tcp::socket socket);
  ~Connection();

  asio::ip::tcp::socket& socket() { return socket_; }

  /// It fails unless the other end has the same key.
  void secure(const TlsKey& key, bool is_caller, Done done);
  /// The other end must have sent nothing that TLS has yet to read.
  void drop_encryption() { is_encrypted_ = false; }

  void read(std::span<std::byte> into, Done done);
  void write(ByteView head, ByteView body, Done done);
  /// What is under way ends with an error.
  void close();

 private:
  struct Tls;

  asio::ip::tcp::socket socket_;
  std::unique_ptr<Tls> tls_;
  bool is_encrypted_ = false;
};

template <class T>
std::span<std::byte> room_of(T& value) {
  return std::as_writable_bytes(std::span(&value, 1));
}

struct Call {
  /// Null if it failed.
  std::shared_ptr<Connection> connection;
  std::string failure;
  /// The other end answered, and does not hold the key. Calling again cannot help.
  bool is_rejected = false;
};

/// Tries each address that the host has. With a `key`, it gives up after a few seconds.
void dial(asio::io_context& events, const Address& address, const TlsKey* key,
          std::function<void(Call)> done);

}  // namespace weft::net
