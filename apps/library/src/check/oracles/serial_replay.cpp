#include <fmt/core.h>

#include <algorithm>

#include "check/oracles/oracles.hpp"
#include "weft/engines/scope.hpp"

namespace weft {
namespace {

constexpr std::size_t updates_between_beats = 256;

/// A consistent total must be the aggregator over the data at one point of the serial order. An
/// inconsistent one is taken on trust. Returns the first that is wrong. `after` is told of each
/// `stride` updates, and ends the run with true.
std::string run_in_order(const WholeProgram& whole, SerialInterpreter& serial,
                         const History& history, std::vector<std::uint32_t>& order,
                         std::size_t stride, FunctionRef<bool(std::size_t)> after) {
  const EngineType& engine = whole.scenario.job.engine.type;
  const detail::AnyProgram& program = whole.program();
  const bool consistent = program.consistent_total || engine.has_color_steps();
  const auto totals_seen = [&](std::uint32_t i) { return history.updates[i].totals_seen; };
  // A change of phase comes right after its total, and has no consistent point within it.
  const auto stage = [&](std::uint32_t i) {
    return std::pair(totals_seen(i), !is_phase_call(history.updates[i]));
  };
  if (consistent && !std::ranges::is_sorted(order, {}, stage))
    std::ranges::stable_sort(order, {}, stage);
  std::uint32_t seen = program.has_total ? 1 : 0;
  for (std::size_t first = 0; first < order.size();) {
    if (std::exchange(seen, totals_seen(order[first])) != totals_seen(order[first])) {
      const Bytes& recorded = history.totals.at(seen - 1);
      if (!consistent) serial.set_total(recorded);
      const Bytes taken = consistent ? serial.take_total() : recorded;
      if (taken != recorded && engine.runs_scopes) {
        // Each is an optional total.
        const auto tree = [&](ByteView total) {
          return tree_of(program.plain.total(), total.subspan(1));
        };
        return fmt::format("total number {}.\n{}", seen,
                           expected_and_found(tree(taken), tree(recorded), {}));
      }
    }
    std::size_t last = first + 1;
    while (last < order.size() && last % stride != 0 && totals_seen(order[last]) == seen) ++last;
    serial.run(history, std::span(order).subspan(first, last - first));
    whole.beat();
    first = last;
    const bool is_within_change = last < order.size() && totals_seen(order[last]) == seen &&
                                  is_phase_call(history.updates[order[last]]);
    if (last % stride == 0 && !is_within_change && after(last)) break;
  }
  return "";
}

std::string first_unlike(const WholeProgram& whole, const GraphData& expected,
                         const GraphData& data) {
  const bool is_exact = whole.scenario.job.engine.type.runs_scopes;
  // Only the adapter has data on the edges of a GAS program, and a snapshot leaves out those that
  // never change.
  const bool has_edges = is_exact && (whole.program().scope.writes != Writes::vertex ||
                                      data.size() > whole.graph().size());
  GraphData of_vertices;
  for (const auto& entry : expected) {
    if (!has_edges && entry.first.edge == 0) of_vertices.insert(of_vertices.end(), entry);
  }
  const std::optional<Datum> differing =
      first_unlike_bits(has_edges ? expected : of_vertices, data);
  if (!differing) return "";
  const auto account_of = [&](const Datum& datum) {
    return fmt::format("{}.\n{}", datum_in_words(datum), whole.show_both(datum, expected, data));
  };
  if (is_exact || of_vertices.size() != data.size()) return account_of(*differing);
  // Over a vertex cut, a sum of reals is grouped by worker, which changes its last bits.
  const Outputs serial = whole.outputs_of(*whole.make(of_vertices));
  Tolerance tolerance = whole.tolerance(1e-9);
  for (const auto& [owner, row] : serial) tolerance.note_scale(row, 1e-3);
  for (const auto& [owner, row] : whole.outputs_of(*whole.make(data))) {
    if (first_difference(serial.at(owner), row, tolerance)) return account_of(owner);
  }
  return "";
}

}  // namespace

std::string first_unlike_serial(const WholeProgram& whole, const History& history,
                                std::vector<std::uint32_t> order, const GraphData& data) {
  SerialInterpreter serial(whole.shard().graph, whole.program());
  const std::string total = run_in_order(whole, serial, history, order, updates_between_beats,
                                         [](std::size_t) { return false; });
  return total.empty() ? first_unlike(whole, serial.data(), data) : total;
}

void visit_serially(const WholeProgram& whole, const History& history,
                    std::vector<std::uint32_t> order, std::size_t stride,
                    FunctionRef<bool(const GraphData&, std::size_t, GlobalId)> visit) {
  SerialInterpreter serial(whole.shard().graph, whole.program());
  if (visit(serial.data(), 0, {})) return;
  run_in_order(whole, serial, history, order, stride, [&](std::size_t updates) {
    return visit(serial.data(), updates, history.updates[order[updates - 1]].vertex);
  });
}

}  // namespace weft
