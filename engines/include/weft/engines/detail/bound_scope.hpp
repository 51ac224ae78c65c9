// Binds a program of update functions to the ScopeKernel interface.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "weft/engines/detail/aggregator.hpp"
#include "weft/engines/detail/scope_concept.hpp"
#include "weft/engines/detail/shape.hpp"
#include "weft/engines/scope.hpp"

namespace weft::detail {

template <class Program>
class BoundScope final : public ScopeKernel {
  using Value = typename Program::Value;

 public:
  BoundScope(Program program, const ScopeLinks& links)
      : program_(std::move(program)),
        graph_(links.graph),
        aggregator_(program_, 0),
        data_{links,
              PerVertex<Value>(graph_.ids.size()),
              {},
              aggregator_.published(),
              weights_of(program_)} {
    if constexpr (HasEdgeData<Program>) data_.edges.resize(graph_.in.neighbors.size());
  }

  void init(IdRange masters, VertexSet& active) override {
    for (std::uint32_t v = masters.begin; v < masters.end; ++v) {
      const Vertex vertex = Maker::vertex(graph_, LocalId{v});
      const Value& value = data_.values[LocalId{v}] = program_.init(vertex);
      if (starts_active(program_, vertex, value)) active.insert(LocalId{v});
    }
  }

  void init_edge([[maybe_unused]] std::uint64_t edge, [[maybe_unused]] GlobalId source,
                 [[maybe_unused]] GlobalId target, [[maybe_unused]] double weight) override {
    if constexpr (HasEdgeData<Program>)
      data_.edges[edge].value =
          program_.init_edge(raw(source), raw(target), make_edge(program_, weight));
  }
  void make_room_for_edges(std::uint64_t count) override {
    release(data_.edges);
    data_.edges.resize(count);
  }

  void run(std::span<const Task> tasks, ScopeEffects& effects) override {
    if constexpr (HasPhases<Program>) {
      if (!tasks.empty() && tasks.front().functions == phase_call)
        return call_next_phase(tasks, effects);
    }
    effects.tracked || effects.racing ? run_each(tasks, effects, true) : run_plain(tasks, effects);
  }

  Column& vertices() override { return column_; }
  void pack_edge(std::uint64_t edge, Writer& out) const override {
    out.put(data_.edges[edge].value);
  }
  void unpack_edge(std::uint64_t edge, Reader& in) override { in.get(data_.edges[edge].value); }

  void skip_edge(Reader& in) const override { in.take<typename ScopeData<Program>::EdgeValue>(); }

  void save(LocalId master, Writer& value, [[maybe_unused]] Writer& aside) const override {
    if constexpr (requires { Program::is_gas_adapter; }) {
      program_.save(data_.values[master], value, aside);
    } else {
      value.put(data_.values[master]);
    }
  }
  void restore(LocalId master, ByteView value, [[maybe_unused]] ByteView aside) override {
    if constexpr (requires { Program::is_gas_adapter; }) {
      data_.values[master] = program_.restore(Maker::vertex(graph_, master), value, aside);
    } else {
      data_.values[master] = decode<Value>(value);
    }
  }

  std::string show(LocalId replica) const override {
    if constexpr (requires { Program::is_gas_adapter; }) {
      return detail::show(data_.values[replica].own);
    } else {
      return detail::show(data_.values[replica]);
    }
  }
  std::string show_edge(std::uint64_t edge) const override {
    return detail::show(data_.edges[edge].value);
  }

  std::uint32_t color([[maybe_unused]] LocalId master) const override {
    if constexpr (HasColors<Program>) return program_.color(Maker::vertex(graph_, master));
    return 0;
  }

  bool holds([[maybe_unused]] LocalId master) override {
    if constexpr (HasScopeHolds<Program>) {
      ScopeEffects none;
      ScopeRun<Program> accesses(data_, none, false);
      const auto scope = Maker::make<Scope<Program>>(accesses, master);
      return program_.holds(scope);
    }
    return true;
  }

  void map_terms(std::span<const LocalId> masters, Writer& out) const override {
    aggregator_.map(graph_, data_.values, masters, out);
  }
  Bytes fold_terms(std::span<Reader> sources, std::span<const std::uint32_t> order) const override {
    return aggregator_.fold(sources, order);
  }
  Bytes combine_totals(ByteView lower, ByteView higher) const override {
    return aggregator_.combine(lower, higher);
  }
  bool publish_total(ByteView total) override { return aggregator_.publish(total); }
  void append_outputs(std::span<const LocalId> masters, ColumnSet& columns) const override {
    detail::append_outputs(columns, masters, [&](LocalId master) {
      return output_of(program_, data_.values[master], aggregator_.published());
    });
  }
  const void* total() const override { return aggregator_.published(); }
  const void* value(LocalId master) const override {
    if constexpr (requires { Program::is_gas_adapter; }) return &data_.values[master].own;
    return &data_.values[master];
  }

 private:
  /// Flattened, so that the bookkeeping of a watched run is compiled out.
  [[gnu::flatten]] void run_plain(std::span<const Task> tasks, ScopeEffects& effects) {
    run_each(tasks, effects, false);
  }

  void run_each(std::span<const Task> tasks, ScopeEffects& effects, bool watched) {
    ScopeRun<Program> accesses(data_, effects, watched);
    for (const Task task : tasks) {
      auto scope = Maker::make<Scope<Program>>(accesses, task.vertex);
      if constexpr (requires { Program::updates; }) {
        for (unsigned i = 0; i < update_count<Program>(); ++i) {
          if ((task.functions >> i & 1) != 0) (program_.*Program::updates[i])(scope);
        }
      } else {
        program_.update(scope);
      }
      accesses.end_update(task.vertex);
    }
  }

  /// Only a value that changed counts as written, so the others are not sent to their ghosts.
  void call_next_phase(std::span<const Task> tasks, ScopeEffects& effects)
    requires HasPhases<Program>
  {
    ScopeRun<Program> accesses(data_, effects, effects.tracked);
    Writer before;
    Writer after;
    for (const Task task : tasks) {
      before.clear();
      before.put(accesses.read_vertex(task.vertex));
      Value& value = data_.values[task.vertex];
      const Vertex vertex = Maker::vertex(graph_, task.vertex);
      if (program_.next_phase(vertex, value, accesses.total())) accesses.schedule_again(0, 0);
      after.clear();
      after.put(value);
      if (!std::ranges::equal(before.written(), after.written()))
        accesses.write_vertex(task.vertex);
      accesses.end_update(task.vertex);
    }
  }

  const Program program_;
  const LocalGraph& graph_;
  Aggregator<Program> aggregator_;
  ScopeData<Program> data_;
  TypedColumn<Value, Overwrite> column_{data_.values, {}};
};

template <class Program>
AnyScopeProgram bind_scope(const Program& program) {
  AnyScopeProgram any{writes_of<Program>(), HasEdgeData<Program>, HasColors<Program>,
                      [program](const ScopeLinks& links) {
                        return std::make_unique<BoundScope<Program>>(program, links);
                      },
                      ReadsLinkWeights<Program> || ReadsEdgeColumns<Program>};
  if constexpr (requires { program.work_per_link; }) any.work_per_link = program.work_per_link;
  any.vertex_bytes = sizeof(typename Program::Value);
  any.edge_bytes = HasEdgeData<Program> ? sizeof(typename ScopeData<Program>::EdgeValue) : 0;
  any.edges_use_heap = !std::is_trivially_copyable_v<typename ScopeData<Program>::EdgeValue>;
  any.has_phases = HasPhases<Program>;
  return any;
}

}  // namespace weft::detail
