// A file's versions only order each datum's writes. The judge counts the committed ones from 1.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "histories/edn_reader.hpp"
#include "histories/update_lines.hpp"
#include "weft/core/radix_sort.hpp"

namespace weft::sim {
namespace {

/// The writes of the committed updates, or of the aborted. Of two of one version, the first counts.
class WriteIndex {
 public:
  struct Write {
    std::uint64_t version;
    std::uint32_t datum;
    std::uint32_t update;
  };

  WriteIndex(const UpdateLines& lines, bool of_aborted) : firsts_(lines.keys.size() + 1, 0) {
    for (std::uint32_t i = 0; i < lines.updates.size(); ++i) {
      if (lines.updates[i].is_aborted != of_aborted) continue;
      for (const auto [datum, version] : writes_of(lines, i))
        writes_.push_back({version, datum, i});
    }
    radix_sort(writes_, [](const Write& write) { return write.version; });
    radix_sort(writes_, [](const Write& write) { return write.datum; });
    const auto access_of = [](const Write& write) {
      return WideAccess{write.datum, write.version};
    };
    writes_.erase(std::ranges::unique(writes_, {}, access_of).begin(), writes_.end());
    for (const Write& write : writes_) ++firsts_[write.datum + 1];
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  }

  static std::span<const WideAccess> writes_of(const UpdateLines& lines, std::uint32_t update) {
    const UpdateRecord& record = lines.updates[update].record;
    return std::span(lines.accesses).subspan(record.first + record.reads, record.writes);
  }

  /// The version's number from 1, or 0 if nobody wrote it.
  std::uint32_t number_of(WideAccess access) const {
    const std::span<const Write> row(writes_.data() + firsts_[access.datum],
                                     writes_.data() + firsts_[access.datum + 1]);
    const auto found = std::ranges::lower_bound(row, access.version, {}, &Write::version);
    if (found == row.end() || found->version != access.version) return 0;
    return static_cast<std::uint32_t>(found - row.begin() + 1);
  }
  /// The version must not be 0.
  const Write& at(Access access) const {
    return writes_[firsts_[access.datum] + access.version - 1];
  }

 private:
  Array<Write> writes_;
  Array<std::uint64_t> firsts_;
};

/// An update is called by its place among all of the file's.
class LineWording : public Wording {
 public:
  explicit LineWording(UpdateLines of) : lines(std::move(of)), committed(lines, false) {}

  UpdateLines lines;
  WriteIndex committed;
  /// Of each committed update, in `lines`.
  Array<std::uint32_t> places;

  WitnessStep tell(std::uint32_t place, std::string did) const {
    return {fmt::format("update {}", place + 1), details_of(lines.updates[place]), std::move(did)};
  }
  std::string in_words(std::string_view verb, WideAccess access) const {
    return fmt::format("{} version {} of {}", verb, access.version, lines.keys[access.datum]);
  }

  std::uint64_t number(std::uint32_t update) const override { return places[update] + 1; }
  std::string details(const History& /*history*/, std::uint32_t update) const override {
    return details_of(lines.updates[places[update]]);
  }
  std::string reading(const History& /*history*/, std::uint32_t /*update*/,
                      Access read) const override {
    return in_words("read", {read.datum, read.version == 0 ? 0 : committed.at(read).version});
  }
  std::string writing(const History& /*history*/, std::uint32_t /*update*/,
                      Access write) const override {
    return in_words("wrote", {write.datum, committed.at(write).version});
  }

 private:
  static std::string details_of(const UpdateLine& update) {
    const bool is_timed = update.has_times && update.record.end_ns != 0;
    return describe(update.record, is_timed && update.has_vertex, is_timed);
  }
};

Clocks clocks_of(const LineWording& wording) {
  Clocks clocks = Clocks::one;
  for (const std::uint32_t place : wording.places) {
    const UpdateLine& update = wording.lines.updates[place];
    if (!update.has_times) return Clocks::none;
    if (update.record.worker != wording.lines.updates[wording.places[0]].record.worker)
      clocks = Clocks::several;
  }
  return clocks;
}

/// Nothing if no level allows the read, which is then among the file's bad reads.
std::optional<Access> renumber_read(const LineWording& wording, const WriteIndex& aborted,
                                    std::uint32_t reader, WideAccess read, HistoryFile& file) {
  const auto report = [&](Anomaly anomaly, std::uint32_t writer, const std::string& remark) {
    if (file.bad_reads.contains(anomaly)) return;
    file.bad_reads[anomaly] = {anomaly,
                               {wording.tell(writer, wording.in_words("wrote", read) + remark),
                                wording.tell(reader, wording.in_words("read", read))}};
  };
  if (read.version == 0) return Access{read.datum, 0};
  if (const Access access{read.datum, wording.committed.number_of(read)}; access.version != 0) {
    const std::uint32_t writer = wording.committed.at(access).update;
    const auto writes = WriteIndex::writes_of(wording.lines, writer);
    const auto later = std::ranges::upper_bound(writes, read);
    if (writer == reader || later == writes.end() || later->datum != read.datum) return access;
    report(Anomaly::g1b, writer, fmt::format(", and then version {}", later->version));
  } else if (const std::uint32_t number = aborted.number_of(read); number != 0) {
    report(Anomaly::g1a, aborted.at({read.datum, number}).update, ", and aborted");
  } else {
    throw BadLine(wording.lines.updates[reader].line,
                  fmt::format("update {} {}, but no update wrote version {}; a datum's first "
                              "value is version 0",
                              reader + 1, wording.in_words("read", read), read.version));
  }
  return std::nullopt;
}

}  // namespace

HistoryFile renumber_versions(UpdateLines lines) {
  const WriteIndex aborted(lines, true);
  auto wording = std::make_unique<LineWording>(std::move(lines));
  const UpdateLines& all = wording->lines;
  HistoryFile file;
  file.history.updates.reserve(all.updates.size());
  file.history.accesses.reserve(all.accesses.size());
  std::vector<Access> reads;
  std::vector<Access> writes;
  for (std::uint32_t place = 0; place < all.updates.size(); ++place) {
    if (all.updates[place].is_aborted) continue;
    const UpdateRecord& record = all.updates[place].record;
    reads.clear();
    writes.clear();
    for (const WideAccess read : std::span(all.accesses).subspan(record.first, record.reads)) {
      if (const auto access = renumber_read(*wording, aborted, place, read, file))
        reads.push_back(*access);
    }
    for (const WideAccess write : WriteIndex::writes_of(all, place))
      writes.push_back({write.datum, wording->committed.number_of(write)});
    file.history.add(record, reads, writes);
    wording->places.push_back(place);
  }
  for (std::uint64_t datum = 0; datum < all.keys.size(); ++datum)
    file.history.data.push_back({datum});
  file.history.keys = all.keys;
  file.left_out = all.updates.size() - wording->places.size();
  file.clocks = clocks_of(*wording);
  release(wording->lines.accesses);
  file.wording = std::move(wording);
  return file;
}

}  // namespace weft::sim
