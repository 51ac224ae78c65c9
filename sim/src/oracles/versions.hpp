#pragma once

#include <cstdint>
#include <numeric>

#include "weft/core/history.hpp"
#include "weft/core/radix_sort.hpp"

namespace weft::sim {

/// Gives each written version of each datum a slot, in order. A datum has as many slots as writes,
/// which bounds a table whatever the versions say.
class VersionSlots {
 public:
  explicit VersionSlots(const History& history) : firsts_(history.data.size() + 1, 0) {
    for (const UpdateRecord& update : history.updates) {
      for (const Access write : history.writes_of(update)) ++firsts_[write.datum + 1];
    }
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  }

  std::uint64_t size() const { return firsts_.back(); }
  std::uint64_t begin(std::uint32_t datum) const { return firsts_[datum]; }
  std::uint64_t end(std::uint32_t datum) const { return firsts_[datum + 1]; }
  /// Version 0 has none.
  bool has(std::uint32_t datum, std::uint64_t version) const {
    return version - 1 < end(datum) - begin(datum);
  }
  std::uint64_t of(std::uint32_t datum, std::uint64_t version) const {
    return begin(datum) + version - 1;
  }

 private:
  Array<std::uint64_t> firsts_;
};

struct Moment {
  std::int64_t at_ns;
  std::uint32_t update;
};

/// The updates' starts, or their ends, earliest first.
inline Array<Moment> moments_of(const History& history, std::int64_t UpdateRecord::* time) {
  Array<Moment> moments(history.updates.size());
  for (std::uint32_t i = 0; i < moments.size(); ++i) moments[i] = {history.updates[i].*time, i};
  radix_sort(moments, [](Moment moment) { return static_cast<std::uint64_t>(moment.at_ns); });
  return moments;
}

}  // namespace weft::sim
