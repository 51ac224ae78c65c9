#include "weft/engines/serial.hpp"

#include <algorithm>

#include "graphlab/scope_layout.hpp"
#include "weft/core/check.hpp"

namespace weft {

namespace {

using VerticesById = std::vector<std::pair<GlobalId, LocalId>>;

class CallersThread final : public Executor {
 public:
  unsigned threads() const override { return 1; }
  void parallel_for(std::size_t tasks, FunctionRef<Work(std::size_t)> /*cost*/,
                    FunctionRef<void(std::size_t)> task) override {
    for (std::size_t i = 0; i < tasks; ++i) task(i);
  }
};

ScopeLayout lay_out_serially(const LocalGraph& graph, const detail::AnyScopeProgram& program) {
  CallersThread executor;
  return {executor, graph, program, true};
}

/// In the order that the engines keep to: 256 groups by a hash of the id, each in
/// order of id, joined in pairs.
Bytes total_over(const detail::Kernel& kernel, const VerticesById& vertices) {
  std::map<std::uint64_t, std::vector<LocalId>> groups;
  for (const auto& [id, local] : vertices) groups[mix(raw(id)) % 256].push_back(local);
  std::map<std::uint64_t, Bytes> level;
  for (const auto& [number, members] : groups) {
    Writer terms;
    kernel.map_terms(members, terms);
    Reader source(terms.written());
    level[number] = kernel.fold_terms({&source, 1}, std::vector<std::uint32_t>(members.size(), 0));
  }
  while (level.size() > 1) {
    for (auto& [number, total] : std::exchange(level, {})) {
      Bytes& pair = level[number / 2];
      pair = pair.empty() ? std::move(total) : kernel.combine_totals(pair, total);
    }
  }
  return level.begin()->second;
}

}  // namespace

struct SerialInterpreter::State {
  State(const LocalGraph& graph, const detail::AnyProgram& program)
      : layout(lay_out_serially(graph, program.scope)),
        kernel(program.scope.make_kernel(layout.links)),
        has_total(program.has_total) {}

  LocalId local_of(GlobalId id) const {
    const auto found = std::ranges::lower_bound(vertices, id, {}, &VerticesById::value_type::first);
    check(found != vertices.end() && found->first == id, "updates are of the graph's vertices");
    return found->second;
  }

  ScopeLayout layout;
  std::unique_ptr<detail::ScopeKernel> kernel;
  bool has_total;
  VerticesById vertices;
};

SerialInterpreter::SerialInterpreter(const LocalGraph& graph, const detail::AnyProgram& program)
    : state_(std::make_unique<State>(graph, program)) {
  check(graph.master_count == graph.total_vertices, "the interpreter has the whole graph");
  auto& [layout, kernel, has_total, vertices] = *state_;
  VertexSet active(graph.ids.size());
  kernel->init(graph.masters(), active);
  for (std::uint64_t edge = 0; edge < layout.edge_names.size(); ++edge) {
    kernel->init_edge(edge, GlobalId{layout.edge_names[edge].source},
                      GlobalId{layout.edge_names[edge].target}, layout.links.weight_of_edge(edge));
  }
  for (std::uint32_t v = 0; v < graph.master_count; ++v)
    vertices.emplace_back(graph.ids[v], LocalId{v});
  std::ranges::sort(vertices);
  take_total();
}

SerialInterpreter::~SerialInterpreter() = default;

void SerialInterpreter::run(const History& history, std::span<const std::uint32_t> order) {
  detail::ScopeEffects ignored;
  std::vector<detail::Task> batch;
  for (std::size_t i = 0; i < order.size(); ++i) {
    const UpdateRecord& update = history.updates[order[i]];
    batch.push_back({state_->local_of(update.vertex), update.functions});
    if (batch.size() < 1024 && i + 1 < order.size() &&
        is_phase_call(update) == is_phase_call(history.updates[order[i + 1]]))
      continue;
    state_->kernel->run(batch, ignored);
    for (auto* list : {&batch, &ignored.tasks, &ignored.again}) list->clear();
  }
}

Bytes SerialInterpreter::take_total() {
  if (!state_->has_total) return {};
  Bytes total = total_over(*state_->kernel, state_->vertices);
  set_total(total);
  return total;
}

void SerialInterpreter::set_total(ByteView total) { state_->kernel->publish_total(total); }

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
    state_->kernel->restore(local, data.at({raw(id)}), {});
  for (std::uint64_t edge = 0; edge < state_->layout.edge_names.size(); ++edge) {
    const auto found = data.find(state_->layout.edge_names[edge]);
    if (found == data.end()) continue;
    Reader in(found->second);
    state_->kernel->unpack_edge(edge, in);
  }
  take_total();
}

std::optional<GlobalId> SerialInterpreter::find_broken_invariant() {
  for (const auto& [id, local] : state_->vertices) {
    if (!state_->kernel->holds(local)) return id;
  }
  return std::nullopt;
}

}  // namespace weft
