// Joins the workers of one attempt to each other, and to nobody else.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "links/connection.hpp"
#include "links/listener.hpp"
#include "weft/core/clock.hpp"
#include "weft/core/detail/ids.hpp"

namespace weft::net {

using Token = std::array<std::uint8_t, 32>;

Token draw_token();

struct MeshPlan {
  /// Where each worker listens.
  std::vector<Address> addresses;
  /// It admits its holder.
  Token token{};
  /// Between hosts: the key that each link must show, and whether the link then stays encrypted.
  const TlsKey* key = nullptr;
  bool encrypts = true;
  /// Between hosts: how long a peer may take to be reached.
  Duration patience{};
};

/// For workers of this host: a plan, and a listener on the loopback for each.
struct LocalMesh {
  explicit LocalMesh(std::uint32_t workers);

  MeshPlan plan;
  std::vector<Descriptor> listeners;
};

using Links = std::vector<std::shared_ptr<Connection>>;

/// Runs `events` until `self` has a link to every other worker, and returns them by worker. It
/// calls those below it and admits those above. Then it stops listening.
Links join_mesh(asio::io_context& events, const MeshPlan& plan, WorkerId self, Descriptor listener);

}  // namespace weft::net
