#include "weft/sim/staleness.hpp"

#include <algorithm>

#include "oracles/versions.hpp"

namespace weft::sim {
namespace {

/// The slot of the version after the one read, or the datum's end.
std::uint64_t first_missed(const VersionSlots& slots, Access read) {
  return std::min(slots.begin(read.datum) + read.version, slots.end(read.datum));
}

Staleness stalest_in_rounds(const History& history, const VersionSlots& slots) {
  // The earliest round that wrote each version or a later one.
  Array<std::uint32_t> earliest(slots.size(), UINT32_MAX);
  for (const UpdateRecord& update : history.updates) {
    for (const auto [datum, version] : history.writes_of(update)) {
      if (update.round() == 0 || !slots.has(datum, version)) continue;
      std::uint32_t& round = earliest[slots.of(datum, version)];
      round = std::min(round, update.round());
    }
  }
  for (std::uint32_t datum = 0; datum < history.data.size(); ++datum) {
    for (std::uint64_t slot = slots.end(datum); slot > slots.begin(datum) + 1; --slot)
      earliest[slot - 2] = std::min(earliest[slot - 2], earliest[slot - 1]);
  }
  Staleness stalest{StalenessUnit::rounds};
  for (std::uint32_t reader = 0; reader < history.updates.size(); ++reader) {
    const std::uint32_t round = history.updates[reader].round();
    for (const Access read : history.reads_of(history.updates[reader])) {
      const std::uint64_t slot = first_missed(slots, read);
      if (slot < slots.end(read.datum) && earliest[slot] + stalest.amount < round)
        stalest = {stalest.unit, round - earliest[slot], reader, read};
    }
  }
  return stalest;
}

/// Counts each datum's committed writes above a version, in a Fenwick tree over its slots.
class CommittedWrites {
 public:
  explicit CommittedWrites(const VersionSlots& slots) : slots_(slots), tree_(slots.size(), 0) {}

  void add(Access write) {
    if (!slots_.has(write.datum, write.version)) return;
    for (std::uint64_t i = write.version; i > 0; i &= i - 1) ++tree_[slots_.of(write.datum, i)];
  }
  std::uint64_t above(Access read) const {
    std::uint64_t count = 0;
    for (std::uint64_t i = read.version + std::uint64_t{1}; slots_.has(read.datum, i); i += i & -i)
      count += tree_[slots_.of(read.datum, i)];
    return count;
  }

 private:
  const VersionSlots& slots_;
  Array<std::uint32_t> tree_;
};

Staleness stalest_in_versions(const History& history, const VersionSlots& slots) {
  const Array<Moment> ends = moments_of(history, &UpdateRecord::end_ns);
  auto next_end = ends.begin();
  CommittedWrites committed(slots);
  Staleness stalest{StalenessUnit::versions};
  for (const Moment start : moments_of(history, &UpdateRecord::start_ns)) {
    for (; next_end != ends.end() && next_end->at_ns < start.at_ns; ++next_end) {
      // A file's writes are sorted, and only an update's last write of a datum is committed.
      const auto writes = history.writes_of(history.updates[next_end->update]);
      for (std::size_t i = 0; i < writes.size(); ++i) {
        if (i + 1 == writes.size() || writes[i + 1].datum != writes[i].datum)
          committed.add(writes[i]);
      }
    }
    for (const Access read : history.reads_of(history.updates[start.update])) {
      const std::uint64_t amount = committed.above(read);
      if (amount > stalest.amount) stalest = {stalest.unit, amount, start.update, read};
    }
  }
  return stalest;
}

void find_missed_write(const History& history, Staleness& stalest) {
  const UpdateRecord& reader = history.updates[stalest.reader];
  stalest.missed = stalest.read;
  for (std::uint32_t writer = 0; writer < history.updates.size(); ++writer) {
    const UpdateRecord& update = history.updates[writer];
    if (stalest.unit == StalenessUnit::rounds ? update.round() + stalest.amount != reader.round()
                                              : update.end_ns >= reader.start_ns)
      continue;
    for (const Access write : history.writes_of(update)) {
      if (write.datum != stalest.read.datum || write.version <= stalest.missed.version) continue;
      stalest.writer = writer;
      stalest.missed = write;
    }
  }
}

}  // namespace

std::optional<Staleness> greatest_staleness(const History& history, bool clock_is_shared) {
  const bool has_rounds = std::ranges::any_of(
      history.updates, [](const UpdateRecord& update) { return update.round() != 0; });
  if (!has_rounds && !clock_is_shared) return std::nullopt;
  const VersionSlots slots(history);
  Staleness stalest =
      has_rounds ? stalest_in_rounds(history, slots) : stalest_in_versions(history, slots);
  if (stalest.amount > 0) find_missed_write(history, stalest);
  return stalest;
}

}  // namespace weft::sim
