// Settles which engine runs a program, and how.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>

#include "weft/core/join.hpp"
#include "weft/core/load_options.hpp"
#include "weft/core/spellings.hpp"
#include "weft/engines/engine.hpp"
#include "weft/plan.hpp"

namespace weft {

/// What the user said about the engine. What is unset is left to the program.
struct EngineRequest {
  std::string name{};
  std::optional<Consistency> consistency;
  std::string scheduler{};
  std::optional<std::uint32_t> pipeline;
  std::optional<Cut> cut;
  std::optional<std::uint64_t> iterations;
  bool history = false;
  bool delta_cache = false;
  std::optional<std::uint64_t> memory_bytes{};
  /// The folder of edges to add, if any.
  std::string inbox{};
  /// For `draw_thresholds`.
  std::optional<std::uint64_t> thresholds{};
  std::optional<std::uint32_t> staleness{};
  /// Where the names are found.
  Catalog catalog{};

  /// Whether it asks for something that rules out the sync engine as the default.
  bool is_for_scopes() const {
    return consistency || !scheduler.empty() || pipeline || history || (cut && is_edge_cut(*cut));
  }
  /// Whether a GAS program that can run anywhere would get the sync engine.
  bool is_for_sync() const;
  /// The one that it names, or that its staleness implies, or null. Throws InputError for an
  /// unknown name.
  const EngineType* engine() const;
};

inline constexpr Spellings<Consistency, 3> consistency_names{"--consistency",
                                                             {"vertex", "edge", "full"}};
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
  /// Only for the disk engine.
  std::optional<DiskOptions> disk{};
};

/// The built-in one.
EngineType engine_for_asynchronous_snapshots();

/// Throws InputError if the algorithm's options cannot work.
Plan plan_for(const AnyAlgorithm& algorithm, const EngineRequest& request);

inline const detail::Unprepared& held_by(const Plan& plan) { return detail::Maker::slot(plan); }
/// It shows what the plan's program will be like, once it is prepared.
inline const detail::AnyProgram& program_of(const Plan& plan) { return held_by(plan).program; }

/// Whether every run has the effect of some serial order of its updates.
inline bool promises_serial_order(const EngineOptions& options, const detail::AnyProgram& program) {
  return promised_isolation(options, program) >= protocol::Isolation::serializable;
}

/// Throws InputError for a combination that cannot work, and names one that does.
Choice choose_engine(const Plan& plan, const EngineRequest& request);

}  // namespace weft
