// Joins the workers of one host to each other, and to nobody else.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "descriptor.hpp"
#include "weft/core/detail/ids.hpp"

namespace weft::net {

/// Made before the workers start and handed to each in memory: a listening loopback socket per
/// worker, and a random token that admits its holder.
struct MeshPlan {
  std::vector<Descriptor> listeners;
  std::vector<std::uint16_t> ports;
  std::array<std::uint8_t, 32> token{};
};

MeshPlan plan_mesh(std::uint32_t workers);

/// Blocks the thread until `self` has a socket to every other worker, and returns them by worker.
/// It connects to those below it and admits those above. Then it stops listening.
std::vector<Descriptor> join_mesh(const MeshPlan& plan, WorkerId self, Descriptor listener);

}  // namespace weft::net
