// What one task sees of a partition: the sets as they were before its batch, and its own moves.
#pragma once

#include <array>
#include <vector>

#include "communities/level.hpp"

namespace weft::algorithms::communities {

constexpr std::uint32_t no_label = UINT32_MAX;

class Draft {
 public:
  void open(const Partition& sets, IdRange chunk) {
    labels_ = sets.labels.data();
    volumes_ = sets.volumes.data();
    label_count_ = sets.volumes.size();
    chunk_ = chunk;
    own_labels_.assign(labels_ + chunk.begin, labels_ + chunk.end);
    changed_labels_.fill(no_label);
  }

  std::size_t label_count() const { return label_count_; }
  bool owns(std::uint32_t v) const { return v - chunk_.begin < chunk_.size(); }
  /// The function from a replica to its label, which a loop can hold in registers.
  auto labels() const {
    return [begin = chunk_.begin, size = chunk_.size(), own = own_labels_.data(),
            all = labels_](std::uint32_t v) {
      const std::uint32_t place = v - begin;
      return (place < size ? own : all)[place < size ? place : v];
    };
  }
  std::uint32_t label(std::uint32_t v) const { return labels()(v); }
  /// It may have forgotten some of the task's moves.
  double volume(std::uint32_t label) const {
    const std::size_t slot = label % slots;
    const std::array choices{volumes_[label], changed_volumes_[slot]};  // No branch to mispredict.
    return choices[changed_labels_[slot] == label ? 1 : 0];
  }
  void move(std::uint32_t v, double weight, std::uint32_t to) {
    add_volume(std::exchange(own_labels_[v - chunk_.begin], to), -weight);
    add_volume(to, weight);
  }

 private:
  static constexpr std::size_t slots = 1024;

  void add_volume(std::uint32_t label, double more) {
    changed_volumes_[label % slots] = volume(label) + more;
    changed_labels_[label % slots] = label;
  }

  const std::uint32_t* labels_ = nullptr;
  const double* volumes_ = nullptr;
  std::size_t label_count_ = 0;
  IdRange chunk_{};
  std::vector<std::uint32_t> own_labels_;
  std::array<std::uint32_t, slots> changed_labels_{};
  std::array<double, slots> changed_volumes_{};
};

}  // namespace weft::algorithms::communities
