#include "job/objections.hpp"

#include <fmt/core.h>

namespace weft {
namespace {

struct Objection {
  std::string reason;
  /// The option to leave out, if that would settle it.
  std::string_view flag;
};

std::optional<Objection> objection_to_disk(const Plan& plan, const EngineRequest& request) {
  const detail::AnyProgram& program = program_of(plan);
  if ((program.gas && program.gas->gathers_by_shard) || program.needs_edges_in_memory)
    return Objection{"cannot run this program, which needs all its edges in memory", "--engine"};
  if (program.scope.has_phases)
    return Objection{"cannot run update functions that have a `next_phase`", "--engine"};
  if (program.needs_supersteps && (request.history || request.consistency)) {
    return Objection{"runs this program in supersteps, which have no serial order",
                     request.history ? "--history" : "--consistency"};
  }
  if (request.consistency == Consistency::vertex ||
      (request.consistency == Consistency::edge &&
       safe_consistency(program.scope) == Consistency::full))
    return Objection{"is always serializable", "--consistency"};
  if (request.delta_cache) return Objection{"does not cache sums", "--delta-cache"};
  if (!request.scheduler.empty()) return Objection{"has no scheduler", "--scheduler"};
  if (request.pipeline) return Objection{"has no pipeline", "--pipeline"};
  if (request.cut) return Objection{"has one worker, and no cut", "--partition"};
  if (request.inbox.empty()) return std::nullopt;
  if (program.needs_supersteps || program.needs_fixed_graph)
    return Objection{"cannot add edges while this program runs", "--inbox"};
  if (request.history) return Objection{"records no history of a graph that grows", "--history"};
  return std::nullopt;
}

std::optional<Objection> objection_to_program(const EngineType& type,
                                              const detail::AnyProgram& program) {
  const protocol::Declaration& declared = type.declared;
  const auto because = [](std::string reason) { return Objection{std::move(reason), "--engine"}; };
  if (!program.gas && !program.make_stepper && !type.runs_scopes)
    return because("runs only GAS programs, and this one has update functions");
  if (program.needs_asynchrony && (type.has_supersteps() || declared.bounds_staleness)) {
    return because(
        fmt::format("runs neighbours in the same {}, so this program cannot converge on it",
                    type.has_supersteps() ? "superstep" : "round"));
  }
  if (program.needs_supersteps && !type.has_supersteps())
    return because("has no supersteps, which this program needs");
  if (program.needs_color_steps && !type.has_color_steps())
    return because("has no colour steps, which this program needs");
  if (!type.runs_scopes) return std::nullopt;
  if (program.gas && program.gas->has_messages &&
      declared.isolation < protocol::Isolation::snapshot_isolation)
    return because(
        "would lose this program's messages, as it promises less than snapshot isolation");
  if (program.scope.writes > declared.writes) {
    return because(fmt::format("lets no update write {}, as this program's do",
                               program.scope.writes == Writes::edges ? "edges" : "neighbours"));
  }
  return std::nullopt;
}

std::optional<Objection> objection_to_consistency(const EngineType& type,
                                                  const detail::AnyProgram& program,
                                                  Consistency asked) {
  if (type.declared.takes_consistency) {
    if (asked != Consistency::vertex || !program.gas || !program.gas->has_messages)
      return std::nullopt;
    return Objection{"would lose this program's messages under vertex consistency",
                     "--consistency"};
  }
  if (!type.has_supersteps() && asked == usual_consistency(type, program)) return std::nullopt;
  return Objection{fmt::format("does not give {} consistency", consistency_names.name(asked)),
                   "--consistency"};
}

std::optional<Objection> objection(const EngineType& type, const Plan& plan,
                                   const EngineRequest& request) {
  if (request.staleness && !type.declared.bounds_staleness)
    return Objection{"does not bound staleness", "--staleness"};
  if (type.is_on_disk) return objection_to_disk(plan, request);
  if (request.memory_bytes) return Objection{"has no budget of memory", "--memory"};
  if (!request.inbox.empty()) return Objection{"cannot add edges", "--inbox"};
  const detail::AnyProgram& program = program_of(plan);
  if (std::optional<Objection> found = objection_to_program(type, program)) return found;
  if (request.history && type.has_supersteps())
    return Objection{"has no serial history to record", "--history"};
  if (request.delta_cache && !(program.gas && program.gas->has_delta))
    return Objection{"cannot cache sums for a program without a `delta`", "--delta-cache"};
  if (request.delta_cache && type.runs_scopes)
    return Objection{"does not cache sums", "--delta-cache"};
  if (request.iterations && type.has_queues() && !plan.options.counts_iterations)
    return Objection{"has no iterations", "--iterations"};
  if (!request.scheduler.empty() && !type.has_queues())
    return Objection{"has no scheduler", "--scheduler"};
  if (request.pipeline && !type.has_pipeline()) return Objection{"has no pipeline", "--pipeline"};
  if (request.cut && is_edge_cut(*request.cut) != type.needs_edge_cut()) {
    return Objection{type.needs_edge_cut() ? "needs an edge cut" : "needs a vertex cut",
                     "--partition"};
  }
  if (!request.consistency) return std::nullopt;
  return objection_to_consistency(type, program, *request.consistency);
}

/// An engine that accepts all the other options, else the option to do without.
std::string advice(const EngineType& refused, const Objection& found, const Plan& plan,
                   const EngineRequest& request) {
  const auto first_that_suits = [&](const EngineRequest& asked) {
    const bool is_for_disk = asked.memory_bytes || !asked.inbox.empty();
    return asked.catalog.advised([&](const EngineType& other) {
      return other.is_on_disk == is_for_disk && !objection(other, plan, asked);
    });
  };
  // The algorithm may have planned a program that suits only the disk.
  if (refused.is_on_disk && found.flag == "--engine") return "use an engine in memory";
  if (refused.is_on_disk) return fmt::format("leave {} out", found.flag);
  if (const EngineType* other = first_that_suits(request)) return "use --engine " + other->name();
  if (request.staleness && found.flag == "--engine") {
    EngineRequest unbounded = request;
    unbounded.staleness.reset();
    const EngineType* const other = first_that_suits(unbounded);
    return other != nullptr ? fmt::format("use --engine {}, without --staleness", other->name())
                            : "leave --engine and --staleness out";
  }
  return fmt::format("leave {} out", found.flag);
}

}  // namespace

Consistency usual_consistency(const EngineType& type, const detail::AnyProgram& program) {
  const bool races = type.has_queues() && !type.declared.takes_consistency &&
                     type.declared.isolation < protocol::Isolation::serializable;
  return races ? Consistency::vertex : safe_consistency(program.scope);
}

void refuse_unsuited(const EngineType& type, const Plan& plan, const EngineRequest& request) {
  const std::optional<Objection> found = objection(type, plan, request);
  if (!found) return;
  throw InputError(fmt::format("the {} engine {}; {}", type.name(), found->reason,
                               advice(type, *found, plan, request)));
}

}  // namespace weft
