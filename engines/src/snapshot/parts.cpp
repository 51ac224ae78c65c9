#include "weft/core/capnp_record.hpp"

#include <fmt/core.h>

#include <bit>

#include "snapshot.capnp.h"
#include "snapshot/formats.hpp"
#include "weft/core/check.hpp"

namespace weft {
namespace {

// Values seldom compress well, so this is one of Zstandard's fastest levels.
constexpr int compression_level = -1;
constexpr std::size_t most_head_bytes = 64;
// Each is a trip to the disk.
constexpr std::size_t streamed_block_bytes = 4 * block_bytes;

void put_number(std::byte*& to, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7) *to++ = static_cast<std::byte>(number | 0x80);
  *to++ = static_cast<std::byte>(number);
}

std::uint64_t take_number(Reader& in) {
  std::uint64_t number = 0;
  for (unsigned shift = 0;; shift += 7) {
    check(shift < 64, "a number has 64 bits");
    const auto byte = in.take<std::uint8_t>();
    number |= std::uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) return number;
  }
}

Bytes seal_block(FunctionRef<void(stored::SnapshotBlock::Builder)> fill) {
  Bytes record = seal_message<stored::SnapshotBlock>(fill, compression_level);
  record.shrink_to_fit();  // It waits in memory for the disk.
  return record;
}

std::vector<History> histories_in(const Bytes& bytes, const std::string& path) {
  try {
    return bytes.empty() ? std::vector<History>() : decode<std::vector<History>>(bytes);
  } catch (const InvariantError&) {
    throw InputError(path + " is damaged: its history is malformed");
  }
}

}  // namespace

Journal open_journal(Storage& storage, const std::string& path, const JournalFormat& format,
                     std::optional<JournalMark> mark) {
  std::exception_ptr failure;
  try {
    return {storage, path, format, mark};
  } catch (const IoError&) {
    failure = std::current_exception();
  }
  if (storage.status(path).kind == FileKind::missing) throw InputError(path + " is missing");
  std::rethrow_exception(failure);
}

std::string PartName::file() const { return fmt::format("part-{}-{}-{}", snapshot, worker, epoch); }

void put_row(Writer& out, const Row& row) {
  const std::size_t size = row.value.size() + row.aside.size();
  if (size > max_row_bytes) throw InputError("a snapshot holds values of up to 256 MiB each");
  std::byte* const start = out.extend(most_head_bytes + size);
  std::byte* to = start;
  put_number(to, row.key.source);
  put_number(to, row.key.edge);
  if (row.key.edge != 0) put_number(to, row.key.target);
  put_number(to, row.version);
  put_number(to, row.functions);
  put_number(to, std::bit_cast<std::uint32_t>(row.priority));
  put_number(to, row.value.size());
  put_number(to, row.aside.size());
  to = std::ranges::copy(row.aside, std::ranges::copy(row.value, to).out).out;
  out.truncate(out.size() - (most_head_bytes + size) + (to - start));
}

Row take_row(Reader& in) {
  Row row;
  row.key.source = take_number(in);
  row.key.edge = static_cast<std::uint32_t>(take_number(in));
  if (row.key.edge != 0) row.key.target = take_number(in);
  row.version = take_number(in);
  row.functions = static_cast<std::uint8_t>(take_number(in));
  row.priority = std::bit_cast<float>(static_cast<std::uint32_t>(take_number(in)));
  const std::uint64_t value_bytes = take_number(in);
  const std::uint64_t aside_bytes = take_number(in);
  row.value = {in.consume(value_bytes), value_bytes};
  row.aside = {in.consume(aside_bytes), aside_bytes};
  return row;
}

Bytes seal_rows(ByteView rows) {
  return seal_block([&](stored::SnapshotBlock::Builder out) { out.setRows(as_data(rows)); });
}

std::vector<Bytes> seal_histories(const std::vector<History>& histories) {
  std::vector<Bytes> blocks;
  const Bytes all = histories.empty() ? Bytes() : encode(histories);
  for (ByteView rest = all; !rest.empty();) {
    const ByteView piece = rest.first(std::min(rest.size(), block_bytes));
    rest = rest.subspan(piece.size());
    blocks.push_back(
        seal_block([&](stored::SnapshotBlock::Builder out) { out.setHistory(as_data(piece)); }));
  }
  return blocks;
}

std::uint64_t bytes_of(const Chain& chain) {
  std::uint64_t bytes = 0;
  for (const PartName& part : chain) bytes += part.mark.bytes;
  return bytes;
}

ChainReader::ChainReader(Storage& storage, const std::string& folder, const Chain& chain) {
  for (const PartName& part : chain)
    parts_.push_back(open_journal(storage, path_in(folder, part.file()), part_format, part.mark));
}

void ChainReader::verify() const {
  for (const Journal& part : parts_) {
    for (std::size_t i = 0; i < part.size(); ++i) part.verify(i);
  }
}

std::vector<History> ChainReader::read(FunctionRef<void(const Row&)> visit) const {
  Bytes history;
  for (const Journal& part : parts_) {
    history.clear();
    for (std::size_t i = 0; i < part.size(); ++i) {
      read_message<stored::SnapshotBlock>(part, i, [&](stored::SnapshotBlock::Reader block) {
        for (Reader in(view_of(block.getRows())); !in.at_end();) visit(take_row(in));
        const ByteView piece = view_of(block.getHistory());
        history.insert(history.end(), piece.begin(), piece.end());
      });
    }
  }
  return histories_in(history, parts_.empty() ? "" : parts_.back().path());
}

JournalMark stream_rows(Executor& executor, Appender& file, RowSource rows) {
  JournalMark mark;
  const auto append = [&](const Bytes& piece) {
    file.append(piece);
    mark.add(piece);
  };
  append(journal_header(part_format));
  Writer waiting;
  const auto flush = [&] {
    Bytes block;
    executor.run(waiting.size(), [&] { block = seal_rows(waiting.written()); });
    waiting.clear();
    append(block);
  };
  rows([&](const Row& row) {
    put_row(waiting, row);
    if (waiting.size() >= streamed_block_bytes) flush();
  });
  flush();
  return mark;
}

RowStream::RowStream(Runtime& runtime, const std::string& path, JournalMark mark)
    : executor_(runtime.executor),
      path_(path),
      journal_(runtime.storage, path, part_format, mark) {}

const Row* RowStream::front() {
  while (!front_ && rows_.at_end()) {
    const std::optional<Journal> record = journal_.next();
    if (!record) return nullptr;
    const auto keep = [&](stored::SnapshotBlock::Reader block) {
      const ByteView rows = view_of(block.getRows());
      const ByteView history = view_of(block.getHistory());
      block_.assign(rows.begin(), rows.end());
      history_.insert(history_.end(), history.begin(), history.end());
      for (Reader in(block_); !in.at_end();) take_row(in);  // Here a bad one names the file.
    };
    executor_.run(record->record_bytes(0),
                  [&] { read_message<stored::SnapshotBlock>(*record, 0, keep); });
    rows_ = Reader(block_);
  }
  return front_ ? &*front_ : &front_.emplace(take_row(rows_));
}

std::optional<Row> RowStream::take(const Datum& key) {
  const Row* const next = front();
  return next != nullptr && next->key == key ? std::exchange(front_, {}) : std::nullopt;
}

std::vector<History> RowStream::finish() && {
  while (front() != nullptr) pop();
  return histories_in(history_, path_);
}

}  // namespace weft
