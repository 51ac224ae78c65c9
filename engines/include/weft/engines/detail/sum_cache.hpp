#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "weft/engines/detail/gas_kernel.hpp"
#include "weft/engines/detail/members.hpp"
#include "weft/engines/detail/typed_column.hpp"

namespace weft::detail {

template <class Share>
bool may_differ([[maybe_unused]] const Share& a, [[maybe_unused]] const Share& b) {
  if constexpr (is_packed<Share>()) {
    using Image = std::array<std::byte, sizeof(Share)>;
    return std::memcmp(std::bit_cast<Image>(a).data(), std::bit_cast<Image>(b).data(),
                       sizeof(Image)) != 0;
  }
  return true;
}

/// A program without a `delta` caches nothing.
template <class Program>
struct SumCache {
  void fill(const auto& /*sums*/, const auto& /*shares*/) {}
  void drop() {}
  bool recall(LocalId /*vertex*/, auto& /*sum*/) const { return false; }
  void post(const auto&... /*ignored*/) {}
  void mark_posted(LocalId /*vertex*/, const auto& /*share*/) {}
};

/// Each replica's sum over its local edges, and the share of it that other sums hold.
template <HasDelta Program>
class SumCache<Program> {
  using Sum = SumOf<Program>;
  using Share = ShareOf<Program>;

 public:
  void fill(const PerVertex<Sum>& sums, const PerVertex<Share>& shares) {
    sums_ = sums;
    posted_ = shares;
    is_filled_ = true;
  }
  void drop() { is_filled_ = false; }

  /// Returns whether it has set `sum`.
  bool recall(LocalId vertex, Sum& sum) const {
    if (is_filled_) sum = sums_[vertex];
    return is_filled_;
  }

  /// Rows must ascend, unless `within` is all of them.
  void post(const Program& program, LocalId vertex, const Share& share, const Sides& readers,
            IdRange within) {
    if (!may_differ(posted_[vertex], share)) return;
    const Sum delta = program.delta(posted_[vertex], share);
    for (const Adjacency* side : readers) {
      const std::span<const LocalId> row = side->row(vertex);
      auto at = row.begin();
      if (within.begin > 0) at = std::ranges::lower_bound(row, LocalId{within.begin});
      for (; at != row.end() && raw(*at) < within.end; ++at) add_to(program, sums_[*at], delta);
    }
  }
  void mark_posted(LocalId vertex, const Share& share) { posted_[vertex] = share; }

 private:
  PerVertex<Sum> sums_;
  PerVertex<Share> posted_;
  bool is_filled_ = false;
};

}  // namespace weft::detail
