#include "shared/engines.hpp"

#include <algorithm>
#include <string>

#include "weft/core/replica_exchange.hpp"
#include "weft/engines/detail/builtin_protocols.hpp"
#include "weft/engines/scope.hpp"

namespace weft {

Consistency safe_consistency(const detail::AnyScopeProgram& program) {
  return program.writes == Writes::neighbors ? Consistency::full : Consistency::edge;
}

protocol::Isolation promised_isolation(const EngineOptions& options,
                                       const detail::AnyProgram& program) {
  const protocol::Declaration& declared = options.type.declared;
  const bool is_too_weak =
      declared.takes_consistency && options.consistency < safe_consistency(program.scope);
  return is_too_weak ? protocol::Isolation::none : declared.isolation;
}

void EngineResult::operator+=(const EngineResult& more) {
  updates += more.updates;
  aborts += more.aborts;
  for (std::size_t i = 0; i < paths.size(); ++i) paths[i] += more.paths[i];
  for (const auto& [name, count] : more.counters) {
    auto own = std::ranges::lower_bound(counters, name, {}, &decltype(counters)::value_type::first);
    if (own == counters.end() || own->first != name) own = counters.emplace(own, name, 0);
    own->second += count;
  }
}

std::uint64_t EngineResult::counter(std::string_view name) const {
  const auto found = std::ranges::find(counters, name, &decltype(counters)::value_type::first);
  return found == counters.end() ? 0 : found->second;
}

const detail::AnyGasProgram& EngineSetup::gas() const {
  if (!program.gas) throw InvariantError("broken invariant: a GAS engine gets a GAS program");
  return *program.gas;
}

std::unique_ptr<Engine> make_engine(Messenger& messenger, const Shard& shard,
                                    const detail::AnyProgram& program,
                                    const EngineOptions& options) {
  return options.type.make({messenger, shard, program, options});
}

std::optional<Position> restore(const EngineOptions& options, Engine& engine, EngineResult& result,
                                std::span<const Datum> edges,
                                FunctionRef<void(std::uint64_t, const Row&)> set) {
  if (options.snapshots == nullptr) return std::nullopt;
  return adopt(options.snapshots->restore(edges, set), engine, result);
}

std::optional<Position> adopt(std::optional<Restored> restored, Engine& engine,
                              EngineResult& result) {
  if (!restored) return std::nullopt;
  engine.is_restored = true;
  engine.earlier_histories = std::move(restored->histories);
  result.updates = restored->position.updates;
  return std::move(restored->position);
}

Capture capture_of(const EngineOptions& options, const Engine& engine, const EngineResult& result) {
  Capture capture{{result.updates}, {}, {}, {}};
  capture.position.totals = {result.total};
  if (!options.snapshots->keep_history()) return capture;
  capture.position.totals = engine.history.totals;
  capture.histories = engine.earlier_histories;
  capture.histories.push_back(engine.history);
  return capture;
}

void copy_to_mirrors(Messenger& messenger, const Shard& shard, std::span<std::uint64_t> versions) {
  struct Versions final : Column {
    explicit Versions(std::span<std::uint64_t> of_replicas) : all(of_replicas) {}
    void pack(std::span<const LocalId> vertices, Writer& out) const override {
      for (const LocalId vertex : vertices) out.put(all[raw(vertex)]);
    }
    void unpack(std::span<const LocalId> vertices, Reader& in) override {
      for (const LocalId vertex : vertices) in.get(all[raw(vertex)]);
    }
    std::span<std::uint64_t> all;
  } column(versions);
  ReplicaExchange(messenger, shard.groups, Toward::mirrors, nullptr, &column).finish();
}

void count_batch(const EngineOptions& options, EngineResult& result, std::uint64_t updates) {
  result.updates += updates;
  if (options.on_updates) options.on_updates(updates);
  if (options.max_updates && result.updates > *options.max_updates) {
    throw InvariantError("the job has not ended after " + std::to_string(*options.max_updates) +
                         " updates on one worker");
  }
}

void count_updates(const EngineOptions& options, EngineResult& result, std::uint64_t updates) {
  constexpr std::uint64_t updates_per_report = 4096;
  const std::uint64_t before = result.updates;
  count_batch(options, result, updates);
  if (options.on_progress && before / updates_per_report != result.updates / updates_per_report) {
    options.on_progress("updates on worker 0: " + std::to_string(result.updates));
  }
}

}  // namespace weft
