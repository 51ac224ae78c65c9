// Each worker counts its masters by label, and a hash of the label picks who adds those counts up.
#include <algorithm>

#include "output/preview_cells.hpp"
#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"
#include "weft/core/radix_sort.hpp"
#include "weft/core/random.hpp"

namespace weft {
namespace {

struct Group {
  std::uint64_t label;
  std::uint64_t size;
};

/// Neighbouring masters often have one label, so this keeps the list short before it is sorted.
void append(Array<Group>& groups, Group more) {
  if (!groups.empty() && groups.back().label == more.label) {
    groups.back().size += more.size;
  } else {
    groups.push_back(more);
  }
}

Array<Group> merged(Array<Group> parts) {
  radix_sort(parts, [](const Group& group) { return group.label; });
  Array<Group> groups;
  for (const Group part : parts) append(groups, part);
  return groups;
}

/// Flipping this bit puts signed labels in the order of unsigned ones.
constexpr std::uint64_t label_sign = std::uint64_t{1} << 63;

Array<Group> groups_of_masters(const LocalGraph& graph, const MasterColumns& result) {
  Array<Group> parts;
  std::size_t distinct = 0;
  for_each_batch(graph, result, [&](std::uint32_t, ColumnSet& batch) {
    ColumnData& labels = batch.front();
    const auto* const with_sign = std::get_if<Array<std::int64_t>>(&labels.values);
    if (with_sign == nullptr) to_global_ids(labels);
    for (std::size_t row = 0, rows = labels.size(); row < rows; ++row) {
      if (!labels.has_value(row)) continue;
      append(parts, {with_sign != nullptr ? (*with_sign)[row] ^ label_sign
                                          : labels.as<std::uint64_t>()[row],
                     1});
    }
    if (parts.size() < 2 * distinct + 65536) return;
    parts = merged(std::move(parts));
    distinct = parts.size();
  });
  return merged(std::move(parts));
}

struct GroupTally {
  std::uint64_t count = 0;
  /// Falling by size.
  Array<Group> largest;

  void keep_largest(std::size_t most) {
    const auto end = largest.begin() + static_cast<std::ptrdiff_t>(std::min(most, largest.size()));
    std::ranges::partial_sort(largest, end, [](Group a, Group b) {
      return a.size != b.size ? a.size > b.size : a.label < b.label;
    });
    largest.erase(end, largest.end());
  }
};

ColumnSet table_of_groups(const ColumnData& like, std::span<const Group> groups) {
  ColumnData labels = empty_like(like);
  const bool has_sign = labels.type() == ColumnType::int64;
  if (!has_sign) to_global_ids(labels);
  ColumnData sizes{"vertices", Array<std::uint64_t>()};
  for (const auto [label, size] : groups) {
    if (has_sign) {
      labels.as<std::int64_t>().push_back(static_cast<std::int64_t>(label ^ label_sign));
    } else {
      labels.as<std::uint64_t>().push_back(label);
    }
    sizes.as<std::uint64_t>().push_back(size);
  }
  return {std::move(labels), std::move(sizes)};
}

}  // namespace

GroupCounts count_groups(Messenger& messenger, const Shard& shard, const MasterColumns& result,
                         std::size_t count) {
  check(!result.columns.empty() && holds_single_numbers(result.columns.front()),
        "groups are told apart by a column of numbers");
  std::vector<Writer> outgoing(messenger.workers());
  messenger.executor().run(Work{8} * shard.graph.master_count, [&] {
    for (const Group group : groups_of_masters(shard.graph, result))
      outgoing[mix(group.label) % outgoing.size()].put(group);
  });
  const std::vector<Message> arrived = all_to_all(messenger, finish_each(std::move(outgoing)));
  const std::size_t kept = std::max<std::size_t>(count, 1);
  GroupTally tally;
  messenger.executor().run(bytes_in(arrived), [&] {
    Array<Group> parts;
    for (const Message& message : arrived) {
      for (Reader reader(message.body()); !reader.at_end();) parts.push_back(reader.take<Group>());
    }
    tally.largest = merged(std::move(parts));
    tally.count = tally.largest.size();
    tally.keep_largest(kept);
  });
  tally = all_reduce(messenger, tally, [&](GroupTally sum, const GroupTally& more) {
    sum.count += more.count;
    sum.largest.insert(sum.largest.end(), more.largest.begin(), more.largest.end());
    sum.keep_largest(kept);
    return sum;
  });
  const std::uint64_t largest = tally.largest.empty() ? 0 : tally.largest.front().size;
  tally.keep_largest(count);
  return {
      tally.count, largest,
      preview_of(messenger, shard.names, table_of_groups(result.columns.front(), tally.largest))};
}

}  // namespace weft
