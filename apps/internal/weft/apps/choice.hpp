// Settles which engine runs a program, and how.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>

#include "weft/apps/toolkit.hpp"
#include "weft/core/join.hpp"

namespace weft {

/// How the values of an enum are spelt, in their order.
template <class Enum, std::size_t count>
struct Spellings {
  std::string_view flag;
  std::array<std::string_view, count> names;

  std::string name(Enum value) const { return std::string(names.at(raw(value))); }

  /// Throws InputError with the valid names.
  Enum parse(const std::string& text) const {
    const auto found = std::ranges::find(names, text);
    if (found != names.end()) return static_cast<Enum>(found - names.begin());
    throw InputError(std::string(flag) + " must be one of " + join(names) + ", not \"" + text +
                     '"');
  }
};

inline constexpr Spellings<EngineKind, 5> engine_names{
    "--engine", {"sync", "async", "async-serializable", "chromatic", "locking"}};
inline constexpr Spellings<Consistency, 3> consistency_names{"--consistency",
                                                             {"vertex", "edge", "full"}};
inline constexpr Spellings<Schedule, 3> schedule_names{"--scheduler",
                                                       {"fifo", "priority", "sweep"}};
/// On the command line, the file's path stands in place of the last.
inline constexpr Spellings<Cut, cut_spellings.size()> cut_names{"--partition", cut_spellings};

/// Sets the cut that `text` names, or else takes it for the path of a file of parts. Throws
/// InputError if it is neither.
void ask_for_cut(const std::string& text, Storage& host, EngineRequest& request, LoadOptions& load);

struct Choice {
  EngineOptions options;
  Cut cut = Cut::grid;
  /// Whether every run has the effect of some serial order of its updates.
  bool serializable = false;
  /// Not empty if the user asked for less consistency than the program needs.
  std::string warning;
};

/// Throws InputError for a combination that cannot work, and names one that does.
Choice choose_engine(const Bound& bound, const EngineRequest& request);

}  // namespace weft
