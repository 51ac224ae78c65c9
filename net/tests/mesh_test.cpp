#include "mesh.hpp"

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

char next_byte(const Descriptor& socket) {
  char byte = 0;
  return ::recv(socket.number(), &byte, 1, 0) == 1 ? byte : '\0';
}

TEST_CASE("a worker admits its peer, and no silent caller, stray request or wrong token") {
  MeshPlan plan = plan_mesh(2);
  const Descriptor silent = call(plan.ports[0]);
  const Descriptor stray = call(plan.ports[0]);
  stray.write(bytes_of("GET / HTTP/1.1\r\n" + std::string(100, 'x')), "a socket");
  MeshPlan forged{{}, plan.ports, plan.token};
  forged.token.back() ^= 1;
  const auto impostor = join_mesh(forged, WorkerId{1}, std::move(plan_mesh(1).listeners[0]));

  auto first = std::async(std::launch::async, [&] {
    return join_mesh(plan, WorkerId{0}, std::move(plan.listeners[0]));
  });
  CHECK(first.wait_for(std::chrono::milliseconds(200)) == std::future_status::timeout);
  const auto second = join_mesh(plan, WorkerId{1}, std::move(plan.listeners[1]));
  first.get()[1].write(bytes_of("!"), "a socket");
  CHECK(next_byte(second[0]) == '!');
  CHECK(next_byte(impostor[0]) == '\0');
  CHECK_FALSE(call(plan.ports[0]).is_open());
}

TEST_CASE("a peer that announces a frame past the limit counts as lost") {
  MeshPlan plan = plan_mesh(2);
  const auto second = join_mesh(plan, WorkerId{1}, std::move(plan.listeners[1]));
  second[0].write(encode(std::uint32_t{max_frame_bytes + 1}), "a socket");
  ProcessSupervisor supervisor;
  run_worker({2}, WorkerId{0}, join_mesh(plan, WorkerId{0}, std::move(plan.listeners[0])),
             supervisor, [](Runtime& runtime) { CHECK(runtime.transport.receive().lost); });
}

}  // namespace
}  // namespace weft::net
