#include "check/trial.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "weft/core/check.hpp"
#include "weft/engines/serial.hpp"
#include "weft/net/file_storage.hpp"
#include "weft/sim/oracles.hpp"

namespace weft {
namespace {

using Outputs = std::map<GlobalId, Cell>;

/// What a run left on all its workers.
struct Remains {
  sim::Trace trace;
  EngineResult counts;
  History history;
  GraphData data;
  Outputs outputs;
};

sim::Trace simulate_with_graph(const Scenario& scenario, const sim::Cluster& cluster,
                               const WorkerMain& main) {
  net::FileStorage host;
  sim::FileSystem files(scenario.graph.empty() ? &host : nullptr);
  if (!scenario.graph.empty())
    files.put(scenario.job.load.input.paths.front(), bytes_of(scenario.graph));
  return sim::simulate(cluster, files, main);
}

Remains run(const Scenario& scenario, const sim::Cluster& cluster) {
  Remains remains;
  std::vector<History> histories(cluster.workers);
  Job job = scenario.job;
  job.inspect = [&](WorkerId self, const Shard& shard, Engine& engine) {
    histories[raw(self)] = std::move(engine.history);
    for (std::uint32_t v = 0; v < shard.graph.master_count; ++v) {
      remains.data[{raw(shard.graph.ids[v])}] = engine.kernel().value_of(LocalId{v});
      remains.outputs[shard.graph.ids[v]] = engine.kernel().cell(LocalId{v});
    }
    engine.for_each_edge([&](const Datum& edge, ByteView bytes) {
      const auto [kept, is_new] = remains.data.try_emplace(edge, bytes.begin(), bytes.end());
      check(is_new || std::ranges::equal(kept->second, bytes),
            "both copies of a cut edge end alike");
    });
  };
  remains.trace = simulate_with_graph(scenario, cluster, [&](Runtime& runtime) {
    const JobReport report = run_job(runtime, job);
    if (runtime.transport.self() == WorkerId{0}) remains.counts = report.engine;
  });
  remains.history = merge_histories(histories);
  return remains;
}

sim::Cluster alone(const Scenario& scenario) {
  return {scenario.cluster.profile, 1, 1, scenario.cluster.seed};
}

void with_interpreter(const Scenario& scenario, const Bound& bound,
                      FunctionRef<void(SerialInterpreter&)> use) {
  simulate_with_graph(scenario, alone(scenario), [&](Runtime& runtime) {
    Messenger messenger(runtime);
    const Shard shard = load_shard(messenger, load_options_of(scenario.job));
    SerialInterpreter interpreter(messenger, shard,
                                  program_for(messenger, shard, bound, scenario.job.vertices));
    use(interpreter);
  });
}

double as_real(const Cell& cell) {
  return std::visit([](auto number) { return static_cast<double>(number); }, cell);
}

/// Integers must be equal. Reals may differ by the share `tolerance`; one that has cancelled to
/// nearly nothing is measured against a thousandth of the largest.
std::optional<GlobalId> first_difference(const Outputs& found, const Outputs& expected,
                                         double tolerance) {
  double largest = 0;
  for (const auto& [vertex, cell] : expected) {
    if (std::isfinite(as_real(cell))) largest = std::max(largest, std::abs(as_real(cell)));
  }
  for (const auto& [vertex, cell] : found) {
    const Cell& other = expected.at(vertex);
    const double a = as_real(cell);
    const double b = as_real(other);
    if (cell == other || (std::isnan(a) && std::isnan(b))) continue;
    const bool is_real =
        std::holds_alternative<double>(cell) || std::holds_alternative<float>(cell);
    const bool is_near =
        std::isfinite(b) && std::abs(a - b) <= tolerance * std::max(std::abs(b), largest / 1000);
    if (!is_real || !is_near) return vertex;
  }
  return std::nullopt;
}

class Judge {
 public:
  Judge(const Scenario& scenario, const Remains& remains, const Bound& bound)
      : scenario_(scenario), remains_(remains), history_(remains.history), bound_(bound) {}

  /// Each returns an account of the violation, or nothing.
  std::string serializable() const {
    const sim::Verdict verdict = sim::judge(history_);
    if (!verdict.cycle.empty()) {
      return sim::describe_cycle(history_, verdict.cycle);
    }
    if (verdict.overlap)
      return "Two conflicting updates ran at the same time:\n" +
             sim::describe(history_, {&*verdict.overlap, 1});
    std::string differing;
    with_interpreter(scenario_, bound_, [&](SerialInterpreter& serial) {
      differing = replay(serial, verdict.order);
      if (differing.empty()) differing = first_unlike(serial);
    });
    if (differing.empty()) return "";
    return fmt::format(
        "The same updates, run one at a time, leave other data in {}.\nA program must depend only "
        "on its scope.\n",
        differing);
  }

  std::string terminates() const {
    if (scenario_.job.engine.max_supersteps || remains_.counts.ended_by_total) return "";
    const std::vector<Wake> lost = sim::find_unserved(history_);
    if (lost.empty()) return "";
    return fmt::format("Vertex {} was scheduled at {:.6f} ms and did not run after that.\n",
                       raw(lost[0].vertex), static_cast<double>(lost[0].at_ns) / 1e6);
  }

  std::string result() const {
    if (scenario_.job.engine.kind == EngineKind::sync) {
      const auto differing =
          first_difference(remains_.outputs, run(scenario_, alone(scenario_)).outputs, 1e-4);
      if (differing)
        return fmt::format("Vertex {} has another result than on one worker.\n", raw(*differing));
    }
    std::optional<GlobalId> broken;
    if (bound_.program.has_invariant) {
      with_interpreter(scenario_, bound_, [&](SerialInterpreter& serial) {
        serial.load(remains_.data);
        broken = serial.find_broken_invariant();
      });
    }
    return broken ? fmt::format("The program's `holds` is false at vertex {}.\n", raw(*broken))
                  : "";
  }

 private:
  /// A consistent total must be the aggregator over the data at one point of the serial order. An
  /// inconsistent one is taken on trust. Returns the first that is wrong.
  std::string replay(SerialInterpreter& serial, std::vector<std::uint32_t> order) const {
    const EngineKind kind = scenario_.job.engine.kind;
    const bool consistent = bound_.program.consistent_total || kind == EngineKind::chromatic;
    const auto totals_seen = [&](std::uint32_t i) { return history_.updates[i].totals_seen; };
    if (consistent && !std::ranges::is_sorted(order, {}, totals_seen))
      std::ranges::stable_sort(order, {}, totals_seen);
    std::uint32_t seen = bound_.program.has_total ? 1 : 0;
    for (auto first = order.begin(); first != order.end();) {
      if (std::exchange(seen, totals_seen(*first)) != totals_seen(*first)) {
        const Bytes& recorded = history_.totals.at(seen - 1);
        if (!consistent) serial.set_total(recorded);
        if (consistent && serial.take_total() != recorded && runs_scopes(kind))
          return fmt::format("total number {}", seen);
      }
      const auto last =
          std::find_if(first, order.end(), [&](std::uint32_t i) { return totals_seen(i) != seen; });
      serial.run(history_, {std::exchange(first, last), last});
    }
    return "";
  }

  std::string first_unlike(SerialInterpreter& serial) const {
    const GraphData expected = serial.data();
    for (const auto& [datum, bytes] : remains_.data) {
      if (expected.at(datum) == bytes) continue;
      if (runs_scopes(scenario_.job.engine.kind)) return key_of(datum);
      // Over a vertex cut, a sum of reals is grouped by worker, which changes its last bits.
      const Cell& some = remains_.outputs.begin()->second;
      const auto differing = first_difference(remains_.outputs, serial.outputs(),
                                              std::holds_alternative<float>(some) ? 1e-4 : 1e-9);
      return differing ? key_of({raw(*differing)}) : "";
    }
    return "";
  }

  const Scenario& scenario_;
  const Remains& remains_;
  const History& history_;
  const Bound& bound_;
};

}  // namespace

Trial try_scenario(const Scenario& scenario, std::span<const Property> properties, bool twice) {
  Trial trial;
  const auto violate = [&](Property property, std::string account) {
    trial.violation = {scenario.cluster.seed, property, std::move(account), scenario.describe()};
    return trial;
  };
  if (!scenario.job.bound) throw InvariantError("broken invariant: a scenario has a program");
  Remains remains;
  try {
    remains = run(scenario, scenario.cluster);
  } catch (const InputError&) {
    throw;
  } catch (const Error& error) {
    return violate(Property::terminates, std::string(error.what()) + '\n');
  }
  trial.counts = remains.counts;
  const Judge judge(scenario, remains, *scenario.job.bound);
  for (const Property property : properties) {
    const std::array oracles{&Judge::serializable, &Judge::terminates, &Judge::result};
    if (std::string account = (judge.*oracles.at(raw(property)))(); !account.empty())
      return violate(property, std::move(account));
  }
  if (twice) {
    const Remains again = run(scenario, scenario.cluster);
    if (again.trace.hash != remains.trace.hash || again.data != remains.data) {
      return violate(
          Property::result,
          "The same seed gave two different runs.\nA program must depend only on its arguments.\n");
    }
  }
  return trial;
}

}  // namespace weft
