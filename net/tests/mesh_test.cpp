#include "links/mesh.hpp"

#include <arpa/inet.h>
#include <doctest/doctest.h>
#include <sys/socket.h>

#include <array>
#include <future>

#include "weft/core/storage.hpp"
#include "worker.hpp"

namespace weft::net {
namespace {

/// A bare connection to a port of the plan, or nothing if it is refused.
Descriptor call(std::uint16_t port) {
  Descriptor socket(::socket(AF_INET, SOCK_STREAM, 0));
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
  const auto* generic = reinterpret_cast<const sockaddr*>(&address);
  return ::connect(socket.number(), generic, sizeof address) == 0 ? std::move(socket)
                                                                  : Descriptor();
}

/// One worker's side of a mesh.
struct End {
  End(LocalMesh& mesh, std::uint32_t self, const MeshPlan& plan)
      : links(join_mesh(events, plan, WorkerId{self}, std::move(mesh.listeners[self]))),
        link(*links[1 - self]) {}

  void send(ByteView bytes) {
    link.write(bytes, {}, [](ErrorCode error) { CHECK_FALSE(error); });
    events.run();
  }

  asio::io_context events{1};
  Links links;
  Connection& link;
};

auto start_first(LocalMesh& mesh) {
  return std::async(std::launch::async, [&] { return std::make_unique<End>(mesh, 0, mesh.plan); });
}

/// With the plan changed by `forge`, and a listener of its own.
void join_as_impostor(const LocalMesh& mesh, const std::function<void(MeshPlan&)>& forge) {
  LocalMesh own(2);
  own.plan = mesh.plan;
  own.plan.patience = std::chrono::milliseconds(300);
  forge(own.plan);
  End(own, 1, own.plan).send(bytes_of("?"));
}

TEST_CASE(
    "a worker admits its peer, and no silent caller, stray request, wrong token or wrong key") {
  const TlsKey key("the right secret");
  const TlsKey other_key("another secret");
  for (const TlsKey* used : {static_cast<const TlsKey*>(nullptr), &key}) {
    LocalMesh mesh(2);
    mesh.plan.key = used;
    mesh.plan.patience = std::chrono::minutes(1);
    const std::uint16_t port = mesh.plan.addresses[0].port;
    const Descriptor silent = call(port);
    const Descriptor stray = call(port);
    stray.write(bytes_of("GET / HTTP/1.1\r\n" + std::string(100, 'x')), "a socket");
    auto first = start_first(mesh);
    CHECK_THROWS_AS(join_as_impostor(mesh, [](MeshPlan& plan) { plan.token.back() ^= 1; }),
                    PeerLost);
    CHECK_THROWS_WITH_AS(
        join_as_impostor(mesh, [&](MeshPlan& plan) { plan.key = &other_key; }),
        doctest::Contains(("cannot reach worker 0 at 127.0.0.1:" + std::to_string(port)).c_str()),
        PeerLost);
    End(mesh, 1, mesh.plan).send(bytes_of("!"));
    const std::unique_ptr<End> end = first.get();
    char heard = 0;
    end->link.read(room_of(heard), [](ErrorCode) {});
    end->events.run();
    CHECK(heard == '!');
    CHECK_FALSE(call(port).is_open());
  }
}

TEST_CASE("the wire shows what is sent only if encryption is off") {
  const TlsKey key("the right secret");
  for (const bool encrypts : {true, false}) {
    LocalMesh mesh(2);
    mesh.plan = {mesh.plan.addresses, mesh.plan.token, &key, encrypts, std::chrono::minutes(1)};
    auto first = start_first(mesh);
    End second(mesh, 1, mesh.plan);
    const std::unique_ptr<End> end = first.get();
    second.send(bytes_of("plain words"));
    std::string wire(100, '\0');
    end->link.socket().read_some(asio::buffer(wire));
    CHECK((wire.find("plain words") == std::string::npos) == encrypts);
  }
}

TEST_CASE("a peer that announces a frame past the limit counts as lost") {
  LocalMesh mesh(2);
  auto second = std::async(std::launch::async, [&] {
    auto end = std::make_unique<End>(mesh, 1, mesh.plan);
    end->send(encode(std::uint32_t{max_frame_bytes + 1}));
    return end;
  });
  ProcessSupervisor supervisor;
  run_worker({2}, {mesh.plan, WorkerId{0}, std::move(mesh.listeners[0])}, supervisor,
             [](Runtime& runtime) { CHECK(runtime.transport.receive().lost); });
  second.get();
}

TEST_CASE("an address is a name or a number, and a port") {
  CHECK(parse_address("node1:80", "").text() == "node1:80");
  CHECK(parse_address("[::1]:80", "").host == "::1");
  CHECK(parse_address("[::1]", "", 7).text() == "[::1]:7");
  for (const char* text :
       {"", "node1", ":80", "::1:80", "a:0", "a:65536", "a:8x", "a:", "[::1", "[::1]80"})
    CHECK_THROWS_AS(parse_address(text, ""), InputError);
}

}  // namespace
}  // namespace weft::net
