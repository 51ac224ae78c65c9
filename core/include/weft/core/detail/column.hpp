#pragma once

#include <span>

#include "weft/core/detail/codec.hpp"
#include "weft/core/detail/ids.hpp"

namespace weft {

/// A value per replica, of a type that only the program knows, moved a batch at a time.
class Column {
 public:
  virtual ~Column() = default;

  virtual void pack(std::span<const LocalId> vertices, Writer& out) const = 0;
  /// Takes in what `pack` wrote for another worker's replicas of the same vertices.
  virtual void unpack(std::span<const LocalId> vertices, Reader& in) = 0;
};

}  // namespace weft
