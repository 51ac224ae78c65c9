#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "weft/core/detail/codec.hpp"
#include "weft/core/detail/ids.hpp"

namespace weft {

/// Records that wait to be sent, in order for each worker.
class Outboxes {
 public:
  explicit Outboxes(std::uint32_t workers) : boxes_(workers) {}

  /// Starts a record with `fields`. More may be written to the result.
  template <class... Fields>
  Writer& post(WorkerId to, const Fields&... fields) {
    Box& box = boxes_[raw(to)];
    if (!std::exchange(box.used, true)) used_.push_back(to);
    (box.records.put(fields), ...);
    return box.records;
  }

  /// The workers that have records waiting, in the order of their first.
  std::vector<WorkerId> take_addressees() { return std::exchange(used_, {}); }
  std::size_t size(WorkerId to) const { return boxes_[raw(to)].records.size(); }
  /// Empty if there are none.
  Bytes take(WorkerId to) { return std::exchange(boxes_[raw(to)], {}).records.finish(); }

 private:
  struct Box {
    Writer records;
    bool used = false;
  };

  std::vector<Box> boxes_;
  std::vector<WorkerId> used_;
};

}  // namespace weft
