#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace weft::algorithms::centrality {

/// A count of paths that cannot overflow: `digits * 2^(256 * scale)`. A double would not do, as a
/// grid of side 520 has more than 1e308 shortest paths between its corners.
struct PathCount {
  double digits;
  std::int32_t scale;

  void add(const PathCount& other) {
    if (other.scale > scale) {
      digits = shifted(digits, scale - other.scale);
      scale = other.scale;
    }
    digits += shifted(other.digits, other.scale - scale);
  }
  /// Call it when all has been added.
  void normalize() {
    if (digits < 0x1p256) return;
    digits *= 0x1p-256;
    ++scale;
  }
  double share_of(const PathCount& whole) const {
    return shifted(digits / whole.digits, scale - whole.scale);
  }

 private:
  static double shifted(double value, std::int32_t scales) {
    return scales == 0 ? value : std::ldexp(value, 256 * std::max(scales, -8));
  }
};

}  // namespace weft::algorithms::centrality
