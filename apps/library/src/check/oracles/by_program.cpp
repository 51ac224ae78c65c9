// Judges a result by what the program says is right: `holds`, invariants and a reference.
#include <fmt/core.h>

#include <algorithm>

#include "check/oracles/oracles.hpp"

namespace weft {
namespace {

using detail::Moment;
using detail::PlainProgram;

// One run's calls of `check_always` see about so many vertices and edges together.
constexpr std::uint64_t most_data_inspected = 200'000;
// Each needs a run of its own.
constexpr std::uint64_t most_steps_inspected = 8;

std::string value_in_words(const WholeProgram& whole, const PlainProgram& plain, LocalId vertex) {
  return fmt::format("  vertex {} is {}\n", whole.id_of(vertex),
                     detail::show_bytes(whole.program().plain.value(), plain.value_of(vertex)));
}

std::string judge_holds(const WholeProgram& whole, const PlainProgram& plain,
                        const GraphData& data) {
  const detail::PlacedGraph& graph = whole.graph();
  if (whole.program().gas) {
    for (const WholeGraph::Edge& edge : graph.edges) {
      LocalId source = graph.locals[edge.source];
      LocalId target = graph.locals[edge.target];
      if (!graph.directed && plain.holds(source, target)) std::swap(source, target);
      if (plain.holds(source, target)) continue;
      return fmt::format("The program's `holds` is false at vertex {}, on its edge to vertex {}.\n",
                         whole.id_of(source), whole.id_of(target)) +
             value_in_words(whole, plain, source) + value_in_words(whole, plain, target);
    }
    return "";
  }
  SerialInterpreter serial(whole.shard().graph, whole.program());
  serial.load(data);
  const std::optional<GlobalId> broken = serial.find_broken_invariant();
  if (!broken) return "";
  const detail::ShapeOf total = whole.program().plain.total;
  return fmt::format("The program's `holds` is false at vertex {}.\n", raw(*broken)) +
         value_in_words(whole, plain, graph.locals[graph.place_of(raw(*broken))]) +
         (total != nullptr
              ? fmt::format("  the total is {}\n", detail::show_bytes(total(), plain.total()))
              : "");
}

std::string judge_invariant(const WholeProgram& whole, const PlainProgram& plain, Moment moment,
                            std::string_view when) {
  whole.beat();
  std::string message = plain.check(moment, whole.graph());
  if (message.empty()) return "";
  if (!message.ends_with('\n')) message += '\n';
  return fmt::format("The program's `{}` fails{}: {}",
                     moment == Moment::end ? "check_end" : "check_always", when, message);
}

/// The engines' own supersteps and updates are judged to be these.
std::string judge_on_the_way(JudgedRun& run) {
  const WholeProgram& whole = run.whole();
  const EngineResult& engine = run.record.report.engine;
  const std::uint64_t size = whole.graph().size() + whole.graph().edges.size();
  const auto stride_for = [&](std::uint64_t points) {
    return 1 + points * size / most_data_inspected;
  };
  std::string account;
  const bool is_small = whole.graph().size() <= most_vertices_told;
  const auto fails = [&](const PlainProgram& plain, const std::string& when) {
    account = judge_invariant(whole, plain, Moment::always, when);
    if (account.empty() || !is_small) return !account.empty();
    account += "At that point:\n";
    for (const LocalId vertex : whole.graph().locals)
      account += value_in_words(whole, plain, vertex);
    return true;
  };
  if (whole.program().make_stepper) {
    Scenario shorter = calmed(run.scenario);
    shorter.job.has_result = false;
    const std::uint64_t stride = 1 + engine.supersteps / most_steps_inspected;
    for (std::uint64_t done = 0; done < engine.supersteps; done += stride) {
      shorter.job.engine.max_supersteps = done;
      const RunRecord record = run_scenario(shorter);
      if (record.was_given_up || !record.failure.empty() ||
          fails(*whole.at_end_of(record),
                done == 0 ? " at the start" : fmt::format(" after step {}", done - 1)))
        break;
    }
    return account;
  }
  if (run.is_sync()) {
    const auto on_step = [&](const PlainRun& plain) {
      const std::uint64_t done = plain.supersteps();
      return done % stride_for(engine.supersteps) == 0 &&
             fails(plain.program(),
                   done == 0 ? " at the start" : fmt::format(" after superstep {}", done - 1));
    };
    PlainRun(whole, {.on_step = on_step}).run_supersteps();
    return account;
  }
  const History& history = run.record.history;
  const auto visit = [&](const GraphData& data, std::size_t updates, GlobalId last) {
    const std::string when =
        updates == 0 ? " at the start"
                     : fmt::format(" after update {}, of vertex {}", updates, raw(last));
    if (!fails(*whole.make(data), when)) return false;
    for (const auto& [datum, bytes] : data) {
      const std::optional<ValueTree> tree = whole.tree_at(datum, bytes);
      if (is_small && datum.edge > 0 && tree)
        account +=
            fmt::format("  edge {} to {} is {}\n", datum.source, datum.target, show_tree(*tree));
    }
    return true;
  };
  // A history with a cycle has no order, and so no consistent point but its start.
  visit_serially(whole, history,
                 run.verdict().cycle.empty() ? run.verdict().order : std::vector<std::uint32_t>(),
                 stride_for(history.updates.size()), visit);
  return account;
}

std::string judge_by_reference(const WholeProgram& whole, const PlainProgram& plain,
                               const RunRecord& record) {
  const detail::AnyPlainProgram& any = whole.program().plain;
  const std::vector<Bytes> rows = plain.reference(whole.graph());
  const Tolerance tolerance = whole.tolerance(1e-4);
  if (any.answer != nullptr) {
    const ValueTree expected = tree_of(any.reference(), rows.at(0));
    const ValueTree found = tree_of(any.answer(), plain.answer(whole.graph()));
    if (!first_difference(expected, found, tolerance)) return "";
    return "The run has another answer than the reference.\n" +
           expected_and_found(expected, found, tolerance);
  }
  const bool of_edges = whole.program().append_edge_outputs != nullptr;
  const std::size_t count = of_edges ? whole.graph().edges.size() : whole.graph().size();
  if (rows.size() != count) {
    return fmt::format("The reference has {} rows for {} {}.\n", rows.size(), count,
                       of_edges ? "edges" : "vertices");
  }
  Outputs expected;
  for (std::size_t i = 0; i < count; ++i) {
    expected[of_edges ? whole.edge_names()[i] : Datum{whole.graph().ids[i]}] =
        tree_of(any.reference(), rows[i]);
  }
  return compare_outputs(outputs_of(record), expected, tolerance, "in the reference");
}

}  // namespace

OracleResult judge_by_program(JudgedRun& run) {
  if (!run.scenario.program().plain.says_what_is_right()) return {.is_exercised = false};
  const WholeProgram& whole = run.whole();
  const detail::AnyPlainProgram& any = whole.program().plain;
  const RunRecord& record = run.record;
  const std::unique_ptr<PlainProgram> plain = whole.at_end_of(record);

  // The earliest sign of a flaw comes first.
  std::string account = any.checks_always ? judge_on_the_way(run) : "";
  const bool may_lack_messages = any.message != nullptr && (record.report.engine.ended_by_total ||
                                                            run.scenario.job.engine.max_supersteps);
  if (account.empty() && !may_lack_messages)
    account = judge_invariant(whole, *plain, Moment::always, " at the end");
  if (account.empty()) account = judge_invariant(whole, *plain, Moment::end, "");
  if (!account.empty()) return {account, Symptom::invariant};
  if (any.has_holds) account = judge_holds(whole, *plain, record.data);
  if (!account.empty()) return {account, Symptom::holds};
  if (any.reference != nullptr)
    return {judge_by_reference(whole, *plain, record), Symptom::reference};
  // A GAS program's `holds` is of edges.
  return {.is_exercised = any.checks_always || any.checks_end || !whole.program().gas ||
                          !whole.graph().edges.empty()};
}

}  // namespace weft
