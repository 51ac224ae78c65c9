#include "mesh.hpp"

#include "asio.hpp"
#include "weft/core/capnp.hpp"

#include <fmt/core.h>
#include <sys/random.h>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/read.hpp>
#include <deque>
#include <memory>
#include <optional>

#include "hello.capnp.h"
#include "weft/core/transport.hpp"

namespace weft::net {
namespace {

using asio::ip::tcp;

// A hello has one size, so a stranger cannot make a worker allocate.
using HelloWords = std::array<std::uint64_t, 7>;
// Past this many connections that have not said hello, the oldest is dropped.
constexpr std::size_t max_waiting_callers = 512;

kj::ArrayPtr<capnp::word> words_of(HelloWords& hello) {
  return {reinterpret_cast<capnp::word*>(hello.data()), hello.size()};
}

HelloWords make_hello(const MeshPlan& plan, WorkerId self) {
  HelloWords words{};
  capnp::FlatMessageBuilder builder(words_of(words));
  auto hello = builder.initRoot<wire::Hello>();
  hello.setWorker(raw(self));
  hello.setToken(kj::arrayPtr(plan.token.data(), plan.token.size()));
  return words;
}

/// The worker that a hello comes from, if it holds the token.
std::optional<std::uint32_t> identify(const MeshPlan& plan, HelloWords& words) {
  const kj::ArrayPtr<const capnp::word> segment = words_of(words);
  try {
    capnp::SegmentArrayMessageReader reader({&segment, 1});
    const auto hello = reader.getRoot<wire::Hello>();
    const auto token = hello.getToken();
    if (token.size() != plan.token.size()) return std::nullopt;
    unsigned difference = 0;  // No early exit: timing must not reveal a matching prefix.
    for (std::size_t i = 0; i < token.size(); ++i) difference |= token[i] ^ plan.token[i];
    return difference == 0 ? std::optional(hello.getWorker()) : std::nullopt;
  } catch (const kj::Exception&) {
    return std::nullopt;
  }
}

/// Accepts connections and waits for all their hellos at once, so a silent one delays nobody.
class Doorman {
 public:
  Doorman(const MeshPlan& plan, WorkerId self, Descriptor listener, std::vector<Descriptor>& links)
      : plan_(plan),
        self_(raw(self)),
        links_(links),
        missing_(links.size() - self_ - 1),
        acceptor_(events_, tcp::v4(), listener.release()) {}

  void admit_all() {
    accept_next();
    while (missing_ > 0) events_.run_one();
  }

 private:
  struct Caller {
    tcp::socket socket;
    HelloWords hello{};
  };

  void accept_next() {
    acceptor_.async_accept([this](ErrorCode error, tcp::socket socket) {
      if (error && waiting_.empty()) fail_to("accept", "a worker's connection", error.value());
      if (error || waiting_.size() == max_waiting_callers) {
        waiting_.front()->socket.close();
        waiting_.pop_front();
      }
      if (!error) await_hello(std::make_shared<Caller>(Caller{std::move(socket)}));
      accept_next();
    });
  }

  void await_hello(const std::shared_ptr<Caller>& caller) {
    waiting_.push_back(caller);
    asio::async_read(caller->socket, asio::buffer(caller->hello),
                     [this, caller](ErrorCode error, std::size_t) {
                       std::erase(waiting_, caller);
                       if (error || !caller->socket.is_open()) return;
                       const std::optional<std::uint32_t> worker = identify(plan_, caller->hello);
                       if (!worker || *worker <= self_ || *worker >= links_.size()) return;
                       if (links_[*worker].is_open()) return;
                       links_[*worker] = Descriptor(caller->socket.release());
                       --missing_;
                     });
  }

  const MeshPlan& plan_;
  std::uint32_t self_;
  std::vector<Descriptor>& links_;
  std::size_t missing_;
  asio::io_context events_{1};
  tcp::acceptor acceptor_;
  std::deque<std::shared_ptr<Caller>> waiting_;
};

Descriptor new_socket() {
  Descriptor socket(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  if (!socket.is_open()) fail_to("open", "a socket");
  return socket;
}

tcp::endpoint loopback(std::uint16_t port) { return {asio::ip::address_v4::loopback(), port}; }

Descriptor connect_to(const MeshPlan& plan, WorkerId self, WorkerId peer) {
  Descriptor socket = new_socket();
  const tcp::endpoint address = loopback(plan.ports[raw(peer)]);
  if (::connect(socket.number(), address.data(), static_cast<socklen_t>(address.size())) != 0) {
    if (errno == ECONNREFUSED || errno == ECONNRESET) throw peer_lost(peer);
    fail_to("reach", fmt::format("worker {}", raw(peer)));
  }
  const HelloWords hello = make_hello(plan, self);
  if (::send(socket.number(), hello.data(), sizeof hello, MSG_NOSIGNAL) != sizeof hello) {
    throw peer_lost(peer);
  }
  return socket;
}

}  // namespace

MeshPlan plan_mesh(std::uint32_t workers) {
  MeshPlan plan;
  if (::getentropy(plan.token.data(), plan.token.size()) != 0) fail_to("draw", "the job's token");
  for (std::uint32_t worker = 0; worker < workers; ++worker) {
    const int listener = plan.listeners.emplace_back(new_socket()).number();
    tcp::endpoint address = loopback(0);
    auto size = static_cast<socklen_t>(address.size());
    if (::bind(listener, address.data(), size) != 0 || ::listen(listener, SOMAXCONN) != 0 ||
        ::getsockname(listener, address.data(), &size) != 0) {
      fail_to("listen on", "127.0.0.1");
    }
    plan.ports.push_back(address.port());
  }
  return plan;
}

std::vector<Descriptor> join_mesh(const MeshPlan& plan, WorkerId self, Descriptor listener) {
  std::vector<Descriptor> links(plan.ports.size());
  for (std::uint32_t peer = 0; peer < raw(self); ++peer) {
    links[peer] = connect_to(plan, self, WorkerId{peer});
  }
  Doorman(plan, self, std::move(listener), links).admit_all();
  return links;
}

}  // namespace weft::net
