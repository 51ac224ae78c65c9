#include "weft/engines/serial.hpp"

#include "graphlab/scope_layout.hpp"
#include "shared/aggregate.hpp"
#include "weft/core/check.hpp"

namespace weft {

struct SerialInterpreter::State {
  Messenger& messenger;
  const LocalGraph& graph;
  bool has_total;
  ScopeLayout layout;
  std::unique_ptr<detail::ScopeKernel> kernel;
  std::map<GlobalId, LocalId> vertices;
};

SerialInterpreter::SerialInterpreter(Messenger& messenger, const Shard& shard,
                                     const detail::AnyProgram& program)
    : state_(new State{messenger,
                       shard.graph,
                       program.has_total,
                       ScopeLayout(messenger.executor(), shard.graph, program.scope.has_edge_data),
                       {},
                       {}}) {
  check(messenger.workers() == 1, "the interpreter has the whole graph");
  auto& [_, graph, has_total, layout, kernel, vertices] = *state_;
  kernel = program.scope.make_kernel(layout.links);
  VertexSet active(graph.ids.size());
  kernel->init(graph.masters(), active);
  for (std::uint64_t edge = 0; edge < layout.edge_names.size(); ++edge) {
    kernel->init_edge(edge, GlobalId{layout.edge_names[edge].source},
                      GlobalId{layout.edge_names[edge].target});
  }
  for (std::uint32_t v = 0; v < graph.master_count; ++v) vertices.emplace(graph.ids[v], LocalId{v});
  if (has_total) aggregate(messenger, graph, *kernel);
}

SerialInterpreter::~SerialInterpreter() = default;

void SerialInterpreter::run(GlobalId vertex, std::uint32_t functions) {
  const detail::Task task{state_->vertices.at(vertex), functions};
  detail::ScopeEffects ignored;
  state_->kernel->run({&task, 1}, ignored);
}

std::map<GlobalId, Cell> SerialInterpreter::outputs() {
  if (state_->has_total) aggregate(state_->messenger, state_->graph, *state_->kernel);
  std::map<GlobalId, Cell> cells;
  for (const auto& [id, local] : state_->vertices) cells.emplace(id, state_->kernel->cell(local));
  return cells;
}

GraphData SerialInterpreter::data() const {
  GraphData data;
  for (const auto& [id, local] : state_->vertices)
    data[{raw(id)}] = state_->kernel->value_of(local);
  for (std::uint64_t edge = 0; edge < state_->layout.edge_names.size(); ++edge) {
    Writer out;
    state_->kernel->pack_edge(edge, out);
    data[state_->layout.edge_names[edge]] = std::move(out).finish();
  }
  return data;
}

void SerialInterpreter::load(const GraphData& data) {
  for (const auto& [id, local] : state_->vertices)
    state_->kernel->set_value(local, data.at({raw(id)}));
  for (std::uint64_t edge = 0; edge < state_->layout.edge_names.size(); ++edge) {
    const auto found = data.find(state_->layout.edge_names[edge]);
    if (found == data.end()) continue;
    Reader in(found->second);
    state_->kernel->unpack_edge(edge, in);
  }
}

std::optional<GlobalId> SerialInterpreter::find_broken_invariant() {
  for (const auto& [id, local] : state_->vertices) {
    if (!state_->kernel->holds(local)) return id;
  }
  return std::nullopt;
}

}  // namespace weft
