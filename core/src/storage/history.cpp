#include "weft/core/history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"
#include "weft/core/numbering.hpp"
#include "weft/core/radix_sort.hpp"

namespace weft {
namespace {

std::uint32_t append_distinct(Array<Access>& all, std::span<Access> more) {
  std::ranges::sort(more);
  const auto end = std::unique(more.begin(), more.end());
  all.insert(all.end(), more.begin(), end);
  return static_cast<std::uint32_t>(end - more.begin());
}

struct Entry {
  const UpdateRecord* update;
  std::size_t history;
};

/// The parts of updates, found by the vertex and the run that they belong to.
class Parts {
 public:
  Parts(std::span<const History> histories, const Array<Entry>& wholes, const Array<Entry>& parts) {
    if (parts.empty()) return;
    Array<Run> runs;
    runs.reserve(wholes.size() + parts.size());
    for (const auto [whole, history] : wholes)
      runs.push_back({whole->vertex, histories[history].own_version(*whole)});
    for (const Entry& part : parts) runs.push_back({part.update->vertex, part.update->part_of});
    numbers_.resize(runs.size());
    std::ranges::transform(runs, numbers_.begin(),
                           [](const Run& run) { return mix(mix(raw(run.first)) + run.second); });
    Array<Run> distinct;
    Numbering().replace_hashes(
        numbers_, [&](std::size_t i, std::uint32_t number) { return distinct[number] == runs[i]; },
        [&](std::size_t i) { distinct.push_back(runs[i]); });
    const auto of_parts = std::span(numbers_).subspan(wholes.size());
    offsets_.assign(distinct.size() + 2, 0);
    for (const std::uint64_t number : of_parts) ++offsets_[number + 2];
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    parts_.resize(parts.size());
    for (std::size_t i = 0; i < parts.size(); ++i) parts_[offsets_[of_parts[i] + 1]++] = parts[i];
  }

  std::span<const Entry> of(std::size_t whole) const {
    if (parts_.empty()) return {};
    return {parts_.data() + offsets_[numbers_[whole]],
            parts_.data() + offsets_[numbers_[whole] + 1]};
  }

 private:
  using Run = std::pair<GlobalId, std::uint32_t>;

  Array<std::uint64_t> numbers_;
  Array<std::uint64_t> offsets_;
  Array<Entry> parts_;
};

/// Adds to `all` the data that it lacks, and returns the place there of each of `more`.
Array<std::uint64_t> add_data(Array<Datum>& all, Numbering& numbering, const Array<Datum>& more) {
  Array<std::uint64_t> places(more.size());
  std::ranges::transform(more, places.begin(), hash_of);
  numbering.replace_hashes(
      places, [&](std::size_t i, std::uint32_t place) { return all[place] == more[i]; },
      [&](std::size_t i) { all.push_back(more[i]); });
  return places;
}

void append_accesses(std::string& line, const History& history, std::span<const Access> accesses) {
  for (const Access& access : accesses) {
    line += fmt::format("{}[\"{}\", {}]", &access == accesses.data() ? "" : ", ",
                        history.key_of(access.datum), access.version);
  }
}

}  // namespace

void History::add(UpdateRecord update, std::span<Access> reads, std::span<Access> writes) {
  update.first = accesses.size();
  update.reads = append_distinct(accesses, reads);
  update.writes = append_distinct(accesses, writes);
  updates.push_back(update);
}

std::uint32_t History::own_version(const UpdateRecord& update) const {
  for (const auto [datum, version] : writes_of(update)) {
    if (datum < data.size() && data[datum] == Datum{raw(update.vertex)}) return version;
  }
  return 0;
}

std::string key_of(const Datum& datum) {
  if (datum.edge == 0) return fmt::format("v:{}", datum.source);
  if (datum.edge == 1) return fmt::format("e:{}:{}", datum.source, datum.target);
  return fmt::format("e:{}:{}:{}", datum.source, datum.target, datum.edge);
}

std::string History::key_of(std::uint32_t datum) const {
  return keys.empty() ? weft::key_of(data.at(datum)) : keys.at(datum);
}

History merge_histories(std::span<const History> histories) {
  History merged;
  Numbering numbering;
  std::vector<Array<std::uint64_t>> places;
  Array<Entry> wholes;
  Array<Entry> parts;
  std::size_t accesses = 0;
  for (const History& history : histories) {
    for (const UpdateRecord& update : history.updates) {
      check(
          update.first <= history.accesses.size() &&
              std::uint64_t{update.reads} + update.writes <= history.accesses.size() - update.first,
          "an update's accesses lie within its history");
      (update.functions != 0 ? wholes : parts).push_back({&update, places.size()});
    }
    places.push_back(add_data(merged.data, numbering, history.data));
    merged.wakes.insert(merged.wakes.end(), history.wakes.begin(), history.wakes.end());
    accesses += history.accesses.size();
    if (history.totals.size() > merged.totals.size()) merged.totals = history.totals;
  }
  radix_sort(wholes, [](Entry e) { return static_cast<std::uint64_t>(e.update->start_ns); });
  const Parts parts_by_whole(histories, wholes, parts);

  merged.updates.reserve(wholes.size());
  merged.accesses.reserve(accesses);
  Array<Access>& all = merged.accesses;
  const auto append = [&](const Entry& entry, auto accesses_of) {
    const Array<std::uint64_t>& place = places[entry.history];
    for (const auto [datum, version] : (histories[entry.history].*accesses_of)(*entry.update)) {
      check(datum < place.size(), "an access is to a datum of its history");
      all.push_back({static_cast<std::uint32_t>(place[datum]), version});
    }
  };
  for (const Entry& whole : wholes) {
    UpdateRecord& update = merged.updates.emplace_back(*whole.update);
    update.first = all.size();
    append(whole, &History::reads_of);
    if (const auto more = parts_by_whole.of(&whole - wholes.data()); !more.empty()) {
      for (const Entry& part : more) append(part, &History::reads_of);
      const auto reads = std::span(all).subspan(update.first);
      std::ranges::sort(reads);
      all.resize(all.size() - std::ranges::unique(reads).size());
      update.reads = static_cast<std::uint32_t>(all.size() - update.first);
    }
    append(whole, &History::writes_of);
  }
  return merged;
}

History gather_history(Messenger& messenger, const std::vector<History>& own) {
  std::vector<Bytes> outgoing(messenger.workers());
  Work accesses = 0;
  for (const History& history : own) accesses += history.accesses.size();
  messenger.executor().run(accesses, [&] { outgoing[0] = encode(own); });
  const std::vector<Message> messages = all_to_all(messenger, std::move(outgoing));
  History merged;
  messenger.executor().run(bytes_in(messages), [&] {
    std::vector<History> histories;
    for (const Message& message : messages)
      std::ranges::move(decode<std::vector<History>>(message.body()),
                        std::back_inserter(histories));
    merged = merge_histories(histories);
  });
  return merged;
}

void write_history(const History& history, Replacement& file) {
  std::string text;
  for (const UpdateRecord& update : history.updates) {
    text += fmt::format(R"({{"vertex": {}, "worker": {}, "start_ns": {}, "end_ns": {}, )",
                        raw(update.vertex), raw(update.worker), update.start_ns, update.end_ns);
    if (update.round() != 0) text += fmt::format(R"("round": {}, )", update.round());
    text += R"("reads": [)";
    append_accesses(text, history, history.reads_of(update));
    text += R"(], "writes": [)";
    append_accesses(text, history, history.writes_of(update));
    text += "]}\n";
    if (text.size() >= std::size_t{1} << 20) file.append(bytes_of(std::exchange(text, {})));
  }
  file.append(bytes_of(text));
}

}  // namespace weft
