// A list-append history as its clients saw it, before any order of versions is inferred.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "histories/edn_reader.hpp"
#include "weft/sim/history_file.hpp"

namespace weft::sim {

/// Equal for equal values.
enum class Atom : std::uint64_t {};

/// Keys, elements and processes. A whole number stands for itself, and any other value is listed.
class Atoms {
 public:
  Atom of(const EdnValue& value);
  std::string text(Atom atom) const;

 private:
  std::map<std::string, Atom> atoms_;
  std::vector<std::string> texts_;
};

struct ListTransaction {
  enum class Outcome : std::uint8_t { ok, fail, info };

  /// These two are of its completion, or of its invocation if it has none.
  std::uint64_t index = 0;
  std::uint64_t line = 0;
  std::optional<Atom> process;
  /// The places in the file of its invocation and its completion, which count as times.
  std::int64_t start = 0;
  std::int64_t end = 0;
  /// In `ListHistory::steps`. Unless its outcome is `ok`, they are only its appends.
  std::uint32_t first_step = 0;
  std::uint32_t end_step = 0;
  Outcome outcome{};
};

/// A read or an append.
struct ListStep {
  /// In `ListHistory::elements`. An append has one.
  std::uint64_t first = 0;
  std::uint32_t count = 0;
  std::uint32_t key = 0;
  std::uint32_t transaction = 0;
  bool is_read = false;
};

struct ListHistory {
  Atoms atoms;
  std::vector<std::string> keys;
  Array<ListTransaction> transactions;
  Array<ListStep> steps;
  Array<Atom> elements;
  /// Whether each transaction has its invocation, so that it is known when it began.
  bool has_invocations = true;

  std::span<const Atom> elements_of(const ListStep& step) const {
    return std::span(elements).subspan(step.first, step.count);
  }
};

/// Pairs Jepsen's invocations with their completions. Throws BadLine.
ListHistory read_operations(std::string_view text);

/// Infers versions from the reads. Throws BadLine if an element is appended to a key twice.
HistoryFile infer_versions(ListHistory lists);

}  // namespace weft::sim
