// Snapshots as they are stored. docs/snapshot-format.md gives the bytes.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "weft/core/function_ref.hpp"
#include "weft/core/history.hpp"
#include "weft/core/journal.hpp"

namespace weft {

/// The program and the options that its result depends on, by name.
using Identity = std::vector<std::pair<std::string, std::string>>;

struct GraphPrint {
  std::uint64_t vertices = 0;
  std::uint64_t edges = 0;
  std::uint64_t fingerprint = 0;

  bool operator==(const GraphPrint&) const = default;
};

/// Where an engine stands, apart from its rows.
struct Position {
  std::uint64_t updates = 0;
  /// The next superstep, or the next sweep and colour.
  std::uint64_t superstep = 0;
  std::uint32_t color = 0;
  std::uint64_t updates_since_total = 0;
  /// The last is current. Earlier ones are there only with a history.
  std::vector<Bytes> totals{};
};

/// One worker's file of one snapshot.
struct PartName {
  std::uint64_t epoch = 0;
  std::uint64_t snapshot = 0;
  std::uint32_t worker = 0;
  JournalMark mark{};

  std::string file() const;
  bool operator==(const PartName&) const = default;
};

/// A part with all of a worker's rows, then parts with those that had changed.
using Chain = std::vector<PartName>;

struct Manifest {
  std::uint64_t id = 0;
  /// Each attempt that writes to a folder has a higher one than all before it.
  std::uint64_t epoch = 0;
  Identity identity;
  GraphPrint graph;
  Position position;
  bool asynchronous = false;
  bool has_history = false;
  std::vector<Chain> chains;
};

/// The state of a vertex or an edge.
struct Row {
  Datum key;
  /// Counts its writes, on the engines that keep such a count.
  std::uint64_t version = 0;
  /// The update functions that wait to run on it, a bit each.
  std::uint8_t functions = 0;
  float priority = 0;
  ByteView value;
  /// What else the engine keeps for it, such as a waiting message.
  ByteView aside;
};

void put_row(Writer& out, const Row& row);
/// The row points into what `in` reads.
Row take_row(Reader& in);

/// Blocks. The ids of the folder's manifests, oldest first.
std::vector<std::uint64_t> list_snapshots(Storage& storage, const std::string& folder);
/// Blocks. Throws an InputError that names the file if it is damaged.
Manifest read_manifest(Storage& storage, const std::string& folder, std::uint64_t id);

/// The files of a chain. Whatever is wrong with them is an InputError that names one.
class ChainReader {
 public:
  /// Blocks.
  ChainReader(Storage& storage, const std::string& folder, const Chain& chain);

  /// Tasks may call these.
  void verify() const;
  /// Visits the rows, oldest first, so that the last of a key counts. Returns the histories.
  std::vector<History> read(FunctionRef<void(const Row&)> visit) const;

 private:
  std::vector<Journal> parts_;
};

/// Blocks. It passes rows, in order, to a function that may block.
using RowSource = FunctionRef<void(FunctionRef<void(const Row&)>)>;

/// Blocks. Appends a part's header and these rows to a file, holding few of them at a time.
JournalMark stream_rows(Executor& executor, Appender& file, RowSource rows);

/// The rows of one part, for more of them than memory holds. Its calls block.
class RowStream {
 public:
  RowStream(Runtime& runtime, const std::string& path, JournalMark mark);

  /// Null at the end. It lasts until the next `pop`.
  const Row* front();
  void pop() { front_.reset(); }
  /// The row with this key, which is popped, if that is the next. It lasts until the next call.
  std::optional<Row> take(const Datum& key);
  /// Reads to the end, and returns the part's histories.
  std::vector<History> finish() &&;

 private:
  Executor& executor_;
  std::string path_;
  JournalStream journal_;
  Bytes block_;
  Reader rows_{ByteView()};
  std::optional<Row> front_;
  Bytes history_;
};

std::uint64_t bytes_of(const Chain& chain);

}  // namespace weft
