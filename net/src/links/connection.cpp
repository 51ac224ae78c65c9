#include "links/connection.hpp"

#include <boost/asio/buffered_read_stream.hpp>
#include <boost/asio/read.hpp>
#include <boost/asio/ssl.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>

#include "descriptor.hpp"
#include "weft/core/transport.hpp"

namespace weft::net {
namespace {

using asio::ip::tcp;

constexpr std::chrono::seconds time_for_an_address{5};

/// As Asio's `transfer_all`, without its limit of 64 KiB a system call.
std::size_t in_one_piece(const ErrorCode& error, std::size_t /*done*/) {
  return error ? 0 : frame_prefix_bytes + max_frame_bytes;
}

auto without_count(Connection::Done done) {
  return [done = std::move(done)](ErrorCode error, std::size_t) { done(error); };
}

/// Asio's TLS reads a record at a time, so a buffer beneath it saves most system calls.
struct ReadAhead : asio::buffered_read_stream<tcp::socket&> {
  explicit ReadAhead(tcp::socket& socket) : buffered_read_stream(socket, std::size_t{128} << 10) {}
};

struct Dialing : std::enable_shared_from_this<Dialing> {
  Dialing(asio::io_context& loop, const TlsKey* secret, std::function<void(Call)> then)
      : events(loop), key(secret), done(std::move(then)), timer(loop) {}

  void try_next() {
    if (ends.empty()) return done({nullptr, failure});
    const tcp::endpoint end = ends.front();
    ends.erase(ends.begin());
    const auto connection = std::make_shared<Connection>(tcp::socket(events));
    if (key != nullptr) {
      timer.expires_after(time_for_an_address);
      timer.async_wait([self = shared_from_this(), connection](ErrorCode error) {
        if (!error && self->pending == connection.get()) connection->close();
      });
    }
    pending = connection.get();
    connection->socket().async_connect(
        end, [self = shared_from_this(), connection](ErrorCode error) {
          if (error == asio::error::no_descriptors) fail_to("open", "a socket", EMFILE);
          if (!error) error = connection->socket().set_option(tcp::no_delay(true), error);
          if (error || self->key == nullptr) return self->conclude(connection, error);
          connection->secure(*self->key, true, [self, connection](ErrorCode refusal) {
            self->conclude(connection, refusal);
          });
        });
  }

  void conclude(const std::shared_ptr<Connection>& connection, ErrorCode error) {
    pending = nullptr;
    timer.cancel();
    if (!error) return done({connection, ""});
    failure = connection->socket().is_open() ? error.message() : "no answer";
    if (error.category() == asio::error::get_ssl_category() || error == asio::error::access_denied)
      return done({nullptr, failure, true});
    try_next();
  }

  asio::io_context& events;
  const TlsKey* key;
  std::function<void(Call)> done;
  asio::steady_timer timer;
  std::vector<tcp::endpoint> ends;
  const Connection* pending = nullptr;
  std::string failure;
};

}  // namespace

struct Connection::Tls : asio::ssl::stream<ReadAhead> {
  using stream::stream;
};

Connection::Connection(tcp::socket socket) : socket_(std::move(socket)) {}
Connection::~Connection() = default;

void Connection::secure(const TlsKey& key, bool is_caller, Done done) {
  tls_ = std::make_unique<Tls>(socket_, key.context());
  is_encrypted_ = true;
  tls_->async_handshake(is_caller ? Tls::client : Tls::server,
                        [this, done = std::move(done)](ErrorCode error) {
                          // A server with any certificate at all could complete a handshake that
                          // ignores the key.
                          const bool used_key = SSL_session_reused(tls_->native_handle()) == 1;
                          done(error || used_key ? error : asio::error::access_denied);
                        });
}

void Connection::read(std::span<std::byte> into, Done done) {
  const auto buffer = asio::buffer(into.data(), into.size());
  is_encrypted_ ? asio::async_read(*tls_, buffer, in_one_piece, without_count(std::move(done)))
                : asio::async_read(socket_, buffer, in_one_piece, without_count(std::move(done)));
}

void Connection::write(ByteView head, ByteView body, Done done) {
  const std::array buffers{asio::buffer(head.data(), head.size()),
                           asio::buffer(body.data(), body.size())};
  is_encrypted_ ? asio::async_write(*tls_, buffers, in_one_piece, without_count(std::move(done)))
                : asio::async_write(socket_, buffers, in_one_piece, without_count(std::move(done)));
}

void Connection::close() {
  socket_ = tcp::socket(socket_.get_executor());  // Closes the old one, and cannot throw.
}

void dial(asio::io_context& events, const Address& address, const TlsKey* key,
          std::function<void(Call)> done) {
  const auto dialing = std::make_shared<Dialing>(events, key, std::move(done));
  ErrorCode error;
  const asio::ip::address number = asio::ip::make_address(address.host, error);
  if (!error) {
    dialing->ends.emplace_back(number, address.port);
  } else {  // Not Asio's asynchronous form, whose thread would not survive a fork.
    for (const auto& entry : tcp::resolver(events).resolve(
             address.host, std::to_string(address.port), tcp::resolver::numeric_service, error))
      dialing->ends.push_back(entry.endpoint());
    dialing->failure = error.message();
  }
  asio::post(events, [dialing] { dialing->try_next(); });
}

}  // namespace weft::net
