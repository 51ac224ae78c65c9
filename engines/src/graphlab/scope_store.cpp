#include "graphlab/scope_store.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "weft/core/check.hpp"
#include "weft/core/replica_exchange.hpp"

namespace weft {
namespace {

using detail::ScopeEffects;
using detail::Task;

constexpr Work work_per_scope = 20;
constexpr Work usual_work_per_link = 3;

template <class T>
void append(std::vector<T>& items, const std::vector<T>& more) {
  items.insert(items.end(), more.begin(), more.end());
}

template <class T>
std::span<const T> part_of(const std::vector<T>& items, std::size_t begin, std::size_t end) {
  return {items.data() + begin, end - begin};
}

}  // namespace

ScopeStore::ScopeStore(const EngineSetup& setup, Outboxes& outboxes, EngineResult& result,
                       History& history)
    : messenger_(setup.messenger),
      shard_(setup.shard),
      graph_(setup.shard.graph),
      outboxes_(outboxes),
      result_(result),
      history_(history),
      options_(setup.options),
      racing_(options_.consistency < safe_consistency(setup.program.scope)),
      counts_versions_(messenger_.workers() > 1 || options_.record_history),
      writes_(setup.program.scope.writes),
      work_per_link_(setup.program.scope.work_per_link),
      layout_(scope_layout_for(setup)),
      book_(shard_, messenger_.workers()),
      kernel_(setup.program.scope.make_kernel(layout_->links)),
      versions_(graph_.ids.size(), 0),
      edge_versions_(layout_->edge_names.size(), 0),
      ghost_versions_(book_.remote_mirrors(), 0),
      is_written_(messenger_.workers() > 1 ? graph_.master_count : 0, 0),
      task_places_(graph_.mirrors().size(), 0) {
  messenger_.executor().run(50 * edge_versions_.size(), [&] {
    if (edge_versions_.empty()) return;
    pair_cut_edges();
    if (options_.snapshots != nullptr) list_saved_edges();
  });
  if (options_.record_history)
    recorder_ = std::make_unique<Recorder>(messenger_, graph_, layout_->edge_names, history);
}

void ScopeStore::pair_cut_edges() {
  edge_twins_.assign(edge_versions_.size(), {messenger_.self(), 0});
  cut_edges_by_peer_.resize(messenger_.workers());
  for (std::uint32_t master = 0; master < graph_.master_count; ++master) {
    for_each_link(LocalId{master}, [&](std::uint64_t link, LocalId neighbor) {
      if (!book_.is_master(neighbor))
        cut_edges_by_peer_[raw(book_.master_of(neighbor).worker)].push_back(links().edge(link));
    });
  }
  for (std::uint32_t peer = 0; peer < cut_edges_by_peer_.size(); ++peer) {
    std::vector<std::uint64_t>& edges = cut_edges_by_peer_[peer];
    if (edges.size() > UINT32_MAX)
      throw InputError("two workers would share more than 4,294,967,295 edges; use more workers");
    std::ranges::sort(edges, {}, [&](std::uint64_t edge) { return layout_->edge_names[edge]; });
    for (std::uint32_t i = 0; i < edges.size(); ++i) edge_twins_[edges[i]] = {WorkerId{peer}, i};
  }
}

std::uint64_t ScopeStore::edge_at(Remote twin) const {
  check(raw(twin.worker) < cut_edges_by_peer_.size() &&
            twin.position < cut_edges_by_peer_[raw(twin.worker)].size(),
        "a peer names only an edge that it shares");
  return cut_edges_by_peer_[raw(twin.worker)][twin.position];
}

ScopeStore::Start ScopeStore::initialize(Engine& engine) {
  Start start{VertexSet(graph_.ids.size())};
  VertexSet& active = start.active;
  Executor& executor = messenger_.executor();
  executor.for_ranges(graph_.master_count, 4096, 5, [&](std::size_t begin, std::size_t end) {
    kernel_->init({static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)}, active);
  });
  executor.for_ranges(layout_->edge_count, 16384, 5, [&](std::size_t begin, std::size_t end) {
    for (std::size_t edge = begin; edge < end; ++edge) {
      const Datum name = layout_->name_of(edge);
      kernel_->init_edge(edge, GlobalId{name.source}, GlobalId{name.target},
                         links().weight_of_edge(edge));
    }
  });
  restore_rows(engine, start);
  ReplicaExchange(messenger_, shard_.groups, Toward::mirrors, nullptr, &kernel_->vertices())
      .finish();
  if (recorder_ && !start.restored)
    active.for_each(graph_.masters(), [&](LocalId v) { recorder_->woke(v, 0); });
  return start;
}

std::vector<ScopeStore::Slice> ScopeStore::slices_of(std::span<const Task> tasks) const {
  const std::size_t threads = messenger_.executor().threads();
  std::vector<Slice> slices;
  const bool skips_links = !tasks.empty() && tasks.front().functions == detail::phase_call;
  if (work_per_link_ == 0 || skips_links) {
    const std::size_t count = std::min(tasks.size(), threads == 1 ? 1 : 4 * threads);
    const std::uint64_t all_links = skips_links ? 0 : links().size();
    const Work work = work_per_scope + usual_work_per_link * all_links / (graph_.master_count + 1);
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t begin = tasks.size() * i / count;
      const std::size_t size = tasks.size() * (i + 1) / count - begin;
      slices.push_back({tasks.subspan(begin, size), size * work});
    }
    return slices;
  }
  // Costly updates repay a look at each one's size. One without links costs as much as a few.
  const auto work_of = [&](const Task& task) {
    return work_per_link_ * (4 + links().row(task.vertex).size());
  };
  Work total = 0;
  for (const Task& task : tasks) total += work_of(task);
  const Work share = threads == 1 ? total : total / (32 * threads);
  for (std::size_t begin = 0, end = 0; begin < tasks.size(); begin = end) {
    Work work = 0;
    while (end < tasks.size() && work <= share) work += work_of(tasks[end++]);
    slices.push_back({tasks.subspan(begin, end - begin), work});
  }
  return slices;
}

void ScopeStore::execute(std::span<const Task> tasks, bool may_overlap, std::vector<Task>& again) {
  Executor& executor = messenger_.executor();
  const std::vector<Slice> cut = slices_of(tasks);
  const std::size_t slices = cut.size();
  if (effects_.size() < slices) effects_.resize(slices, {.tracked = recorder_ != nullptr});
  const std::int64_t start_ns = recorder_ ? recorder_->now_ns() : 0;
  const std::size_t earlier = again.size();
  std::swap(again, effects_[0].again);  // The first slice appends in place.
  executor.parallel_for(
      slices, [&](std::size_t i) { return cut[i].work; },
      [&](std::size_t i) {
        ScopeEffects own = std::move(effects_[i]);  // Off the cache lines that the tasks share.
        own.lists_writes = counts_versions_;
        own.racing = may_overlap;
        kernel_->run(cut[i].tasks, own);
        effects_[i] = std::move(own);
      });

  std::swap(again, effects_[0].again);
  for (ScopeEffects& effects : std::span(effects_).first(slices)) {
    append(again, effects.again);
    effects.again.clear();
  }
  if (recorder_) record_wakes(std::span(again).subspan(earlier));

  // All read the versions from before the batch, so none is raised until all are recorded.
  for (std::size_t i = 0; i < slices && recorder_; ++i) record(cut[i].tasks, effects_[i], start_ns);
  detail::Touched written;
  for (ScopeEffects& effects : std::span(effects_).first(slices)) {
    for (const auto& commit : effects.commits) commit();
    effects.commits.clear();
    effects.ends.clear();
    effects.reads.vertices.clear();
    effects.reads.edges.clear();
    append(written.vertices, effects.writes.vertices);
    append(written.edges, effects.writes.edges);
    effects.writes.vertices.clear();
    effects.writes.edges.clear();
  }
  publish(written);
  for (ScopeEffects& effects : std::span(effects_).first(slices)) route_tasks(effects.tasks);
  post_tasks();
  count_updates(options_, result_, tasks.size());
}

void ScopeStore::route_tasks(std::vector<Task>& tasks) {
  if (messenger_.workers() > 1)
    std::erase_if(tasks, [&](const Task& task) { return hold_for_peer(task); });
  append(scheduled, tasks);
  tasks.clear();
}

bool ScopeStore::hold_for_peer(const Task& task) {
  if (book_.is_master(task.vertex)) return false;
  std::uint32_t& place = task_places_[raw(task.vertex) - graph_.master_count];
  if (place < for_peers_.size() && for_peers_[place].vertex == task.vertex) {
    for_peers_[place].functions |= task.functions;
    for_peers_[place].priority = std::max(for_peers_[place].priority, task.priority);
  } else {
    place = static_cast<std::uint32_t>(for_peers_.size());
    for_peers_.push_back(task);
  }
  return true;
}

void ScopeStore::post_tasks() {
  for (const Task& task : for_peers_) {
    const Remote master = book_.master_of(task.vertex);
    outboxes_.post(master.worker, ScopeRecord::task, master.position,
                   static_cast<std::uint8_t>(task.functions), task.priority);
  }
  for_peers_.clear();
}

void ScopeStore::record(std::span<const Task> tasks, const ScopeEffects& effects,
                        std::int64_t start_ns) {
  Recorder& recorder = *recorder_;
  const std::int64_t end_ns = recorder.now_ns();
  const std::uint64_t* const versions = versions_.data();
  const std::uint64_t* const edge_versions = edge_versions_.data();
  ScopeEffects::End at{};
  for (std::size_t i = 0; i < tasks.size(); at = effects.ends[i++]) {
    const ScopeEffects::End end = effects.ends[i];
    const auto& [reads, writes] = std::tie(effects.reads, effects.writes);
    recorder.begin(tasks[i].vertex, tasks[i].functions, round, start_ns, end_ns);
    recorder.read(part_of(reads.vertices, at.read_vertices, end.read_vertices), versions);
    recorder.read(part_of(reads.edges, at.read_edges, end.read_edges), edge_versions);
    recorder.write(part_of(writes.vertices, at.written_vertices, end.written_vertices), versions);
    recorder.write(part_of(writes.edges, at.written_edges, end.written_edges), edge_versions);
  }
  record_wakes(effects.tasks);
}

void ScopeStore::record_wakes(std::span<const Task> tasks) {
  const std::int64_t now_ns = recorder_->now_ns();
  for (const Task& task : tasks) recorder_->woke(task.vertex, now_ns, task.functions);
}

void ScopeStore::publish(detail::Touched& written) {
  keep_distinct(written.vertices);
  keep_distinct(written.edges);
  for (const LocalId vertex : written.vertices) {
    ++versions_[raw(vertex)];
    if (book_.is_master(vertex)) {
      note_written(vertex);
      continue;
    }
    ++result_[Path::ghost_written];
    const Remote master = book_.master_of(vertex);
    pack_vertex(vertex, outboxes_.post(master.worker, ScopeRecord::to_master, master.position));
  }
  for (const std::uint64_t edge : written.edges) {
    const std::uint64_t version = ++edge_versions_[edge];
    if (messenger_.workers() == 1) continue;
    const Remote twin = edge_twins_[edge];
    if (twin.worker == messenger_.self()) continue;
    kernel_->pack_edge(edge,
                       outboxes_.post(twin.worker, ScopeRecord::edge, twin.position, version));
  }
}

void ScopeStore::note_written(LocalId master) {
  if (!is_written_.empty() && std::exchange(is_written_[raw(master)], 1) == 0)
    written_.push_back(master);
}

void ScopeStore::pack_vertex(LocalId vertex, Writer& out) {
  out.put(versions_[raw(vertex)]);
  kernel_->vertices().pack({&vertex, 1}, out);
}

void ScopeStore::skip_value(LocalId vertex, Reader& in) {
  Column& values = kernel_->vertices();
  Writer kept;
  values.pack({&vertex, 1}, kept);
  values.unpack({&vertex, 1}, in);
  Reader back(kept.written());
  values.unpack({&vertex, 1}, back);
}

void ScopeStore::refresh(LocalId master, const Remote& ghost) {
  const std::uint64_t version = versions_[raw(master)];
  const bool current = std::exchange(ghost_versions_[book_.index_of(ghost)], version) == version;
  ++result_[current ? Path::ghost_current : Path::ghost_sent];
  if (!current)
    pack_vertex(master, outboxes_.post(ghost.worker, ScopeRecord::to_ghost, ghost.position));
}

void ScopeStore::refresh_all() {
  for (const LocalId master : written_) {
    is_written_[raw(master)] = 0;
    for (const Remote& ghost : book_.mirrors_of(master)) refresh(master, ghost);
  }
  written_.clear();
}

void ScopeStore::receive(WorkerId from, ScopeRecord kind, Reader& in, std::vector<Task>& tasks) {
  const Remote remote{from, in.take<std::uint32_t>()};
  if (kind == ScopeRecord::task) {
    const auto functions = in.take<std::uint8_t>();
    tasks.push_back({book_.master_at(remote), functions, in.take<float>()});
    return;
  }
  const auto version = in.take<std::uint64_t>();
  if (kind == ScopeRecord::edge) {
    const std::uint64_t edge = edge_at(remote);
    // If both ends raced to write it, both keep the same one.
    const bool wins = std::pair(version, from) > std::pair(edge_versions_[edge], messenger_.self());
    if (!wins) return kernel_->skip_edge(in);
    edge_versions_[edge] = version;
    return kernel_->unpack_edge(edge, in);
  }
  check(kind == ScopeRecord::to_ghost || kind == ScopeRecord::to_master,
        "a record is of a known kind");
  const LocalId vertex =
      kind == ScopeRecord::to_ghost ? book_.mirror_at(remote) : book_.master_at(remote);
  if (version >= versions_[raw(vertex)]) {
    kernel_->vertices().unpack({&vertex, 1}, in);
    versions_[raw(vertex)] = version;
  } else {
    skip_value(vertex, in);  // Or the newer version would stand for an older value.
  }
  if (kind == ScopeRecord::to_ghost) return;
  note_written(vertex);
  for (const Remote& ghost : book_.mirrors_of(vertex)) {
    // After a race, one version may stand for several values, so no ghost is trusted.
    if (racing_ || ghost.worker == from)
      ghost_versions_[book_.index_of(ghost)] = racing_ ? UINT64_MAX : version;
  }
}

ReplicaState ScopeStore::state_of(LocalId replica) const {
  ReplicaState state{
      fmt::format("{}, version {}", kernel_->show(replica), versions_[raw(replica)])};
  if (!book_.is_master(replica) || layout_->edge_count == 0) return state;
  for_each_link(replica, [&](std::uint64_t link, LocalId) {
    const std::uint64_t edge = links().edge(link);
    state.edges.push_back(fmt::format("{} {}, version {}", key_of(layout_->name_of(edge)),
                                      kernel_->show_edge(edge),
                                      edge_versions_.empty() ? 0 : edge_versions_[edge]));
  });
  return state;
}

void ScopeStore::for_each_edge(FunctionRef<void(const Datum&, ByteView)> visit) const {
  for (std::uint64_t edge = 0; edge < layout_->edge_count; ++edge) {
    Writer out;
    kernel_->pack_edge(edge, out);
    visit(layout_->name_of(edge), std::move(out).finish());
  }
}

}  // namespace weft
