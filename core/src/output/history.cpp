#include "weft/core/history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {
namespace {

std::uint32_t append_distinct(Array<Access>& all, std::span<Access> more) {
  std::ranges::sort(more);
  const auto end = std::unique(more.begin(), more.end());
  all.insert(all.end(), more.begin(), end);
  return static_cast<std::uint32_t>(end - more.begin());
}

struct Entry {
  const History* history;
  const UpdateRecord* update;
};

std::pair<GlobalId, std::uint64_t> run_of(const Entry& entry) {
  return {entry.update->vertex, entry.update->part_of};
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

std::string History::key_of(const Datum& datum) const {
  if (!keys.empty()) return keys.at(datum.source);
  if (datum.edge == 0) return fmt::format("v:{}", datum.source);
  if (datum.edge == 1) return fmt::format("e:{}:{}", datum.source, datum.target);
  return fmt::format("e:{}:{}:{}", datum.source, datum.target, datum.edge);
}

History merge_histories(std::span<const History> histories) {
  History merged;
  std::vector<Entry> wholes;
  std::vector<Entry> parts;
  std::size_t accesses = 0;
  for (const History& history : histories) {
    for (const UpdateRecord& update : history.updates) {
      check(update.first + update.reads + update.writes <= history.accesses.size(),
            "an update's accesses lie within its history");
      (update.functions != 0 ? wholes : parts).push_back({&history, &update});
    }
    merged.wakes.insert(merged.wakes.end(), history.wakes.begin(), history.wakes.end());
    accesses += history.accesses.size();
    if (history.totals.size() > merged.totals.size()) merged.totals = history.totals;
  }
  std::ranges::stable_sort(wholes, {}, [](const Entry& entry) { return entry.update->start_ns; });
  std::ranges::stable_sort(parts, {}, run_of);

  merged.accesses.reserve(accesses);
  std::vector<Access> reads;
  std::vector<Access> writes;
  for (const Entry& whole : wholes) {
    const auto append = [](std::vector<Access>& to, std::span<const Access> more) {
      to.insert(to.end(), more.begin(), more.end());
    };
    reads.clear();
    writes.clear();
    append(reads, whole.history->reads_of(*whole.update));
    append(writes, whole.history->writes_of(*whole.update));
    for (const Entry& part : std::ranges::equal_range(parts, run_of(whole), {}, run_of)) {
      append(reads, part.history->reads_of(*part.update));
    }
    merged.add(*whole.update, reads, writes);
  }
  return merged;
}

History gather_history(Messenger& messenger, const History& own) {
  std::vector<Bytes> outgoing(messenger.workers());
  messenger.executor().run(own.accesses.size(), [&] { outgoing[0] = encode(own); });
  const std::vector<Message> messages = all_to_all(messenger, std::move(outgoing));
  History merged;
  messenger.executor().run(bytes_in(messages), [&] {
    std::vector<History> histories;
    histories.reserve(messages.size());
    for (const Message& message : messages) histories.push_back(decode<History>(message.body()));
    merged = merge_histories(histories);
  });
  return merged;
}

void write_history(const History& history, Replacement& file) {
  std::string text;
  for (const UpdateRecord& update : history.updates) {
    text += fmt::format(R"({{"vertex": {}, "worker": {}, "start_ns": {}, "end_ns": {}, "reads": [)",
                        raw(update.vertex), raw(update.worker), update.start_ns, update.end_ns);
    append_accesses(text, history, history.reads_of(update));
    text += R"(], "writes": [)";
    append_accesses(text, history, history.writes_of(update));
    text += "]}\n";
    if (text.size() >= std::size_t{1} << 20) file.append(bytes_of(std::exchange(text, {})));
  }
  file.append(bytes_of(text));
}

}  // namespace weft
