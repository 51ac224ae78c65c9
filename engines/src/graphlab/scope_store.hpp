#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <memory>
#include <span>
#include <vector>

#include "graphlab/scope_layout.hpp"
#include "shared/address_book.hpp"
#include "shared/engines.hpp"
#include "shared/outboxes.hpp"
#include "shared/recorder.hpp"

namespace weft {

/// The kinds of record that the engines for update functions send. A protocol's own count up from
/// the last.
enum class ScopeRecord : std::uint8_t { to_ghost, to_master, edge, task, marker, message };

template <class T>
void keep_distinct(std::vector<T>& items) {
  if (!std::ranges::is_sorted(items)) std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

/// An update that has run on private copies.
struct PrivateUpdate {
  detail::Task task;
  std::int64_t start_ns = 0;
  std::uint32_t totals_seen = 0;
  /// Its reads and writes are ascending, and each is there once. What it wrote, it also read.
  detail::ScopeEffects effects{true, true, true};
  /// Beside its reads.
  std::vector<std::uint64_t> vertex_versions;
  std::vector<std::uint64_t> edge_versions;
  /// What it threw, if anything.
  std::exception_ptr failure;
};

/// A shard's vertex and edge data with their versions. It runs updates on them, and keeps ghosts
/// and the two copies of a cut edge in step. It knows nothing of when that is safe.
class ScopeStore {
 public:
  /// Blocks. The last three arguments must outlive the store.
  ScopeStore(const EngineSetup& setup, Outboxes& outboxes, EngineResult& result, History& history);

  struct Start {
    /// The masters that have tasks.
    VertexSet active;
    /// Only after a snapshot: where it was taken, and the tasks by master.
    std::optional<Position> restored{};
    std::vector<std::uint8_t> functions{};
    std::vector<float> priorities{};
  };
  /// Collective; blocks. Sets all data to their first values, or to a snapshot's.
  Start initialize(Engine& engine);

  /// A snapshot's rows are the masters, then these edges: those that the program may write, and
  /// whose source is a master here.
  std::span<const Datum> saved_edges() const { return saved_edge_names_; }
  /// Fills in all but the task. Tasks may call it.
  void save_row(std::uint64_t row, RowDraft& draft) const;
  /// Visits the rows that an update of `master` may write.
  void for_rows_in_scope(LocalId master, FunctionRef<void(std::uint64_t)> visit) const;
  /// The row that `receive` would change with these arguments, if any.
  std::optional<std::uint64_t> row_changed_by(WorkerId from, ScopeRecord kind, Reader in) const;

  /// Blocks. Runs the tasks at the same time, on copies if `may_overlap`. It posts written ghosts
  /// to their masters, written edges to their other holders, and tasks to the masters of their
  /// vertices. What they schedule at their own vertices goes to `again`, in the order of the tasks.
  void execute(std::span<const detail::Task> tasks, bool may_overlap,
               std::vector<detail::Task>& again);
  /// Blocks. Runs each task into `update_of` its place, and then calls `finish` with that place on
  /// the same thread. Nothing else changes.
  void attempt(std::span<const detail::Task> tasks,
               FunctionRef<PrivateUpdate&(std::size_t)> update_of,
               FunctionRef<void(std::size_t)> finish);
  /// As `execute` does after its updates, but tasks for peers wait for `post_tasks`, and the caller
  /// counts the update.
  void commit(PrivateUpdate& update);
  void post_tasks();
  /// Collective; blocks. No task may be left anywhere, and no record under way. Calls `next_phase`
  /// on each master as an update, and makes all ghosts current. The vertices that it wakes here are
  /// then in `scheduled`. Returns whether any worker has some.
  bool change_phase();
  /// What the history says of the updates from now on.
  std::uint32_t round = 0;

  /// Takes in a record of one of the first four kinds.
  void receive(WorkerId from, ScopeRecord kind, Reader& in) { receive(from, kind, in, scheduled); }
  /// The same with any task going to `tasks`. Unless programs write neighbours, calls for different
  /// peers may run at once.
  void receive(WorkerId from, ScopeRecord kind, Reader& in, std::vector<detail::Task>& tasks);

  /// The tasks for masters here that came from `execute` and `receive`. The engine clears it.
  std::vector<detail::Task> scheduled;

  /// Posts a master to one of its ghosts, unless that has the present version.
  void refresh(LocalId master, const Remote& ghost);
  /// Does so for every master that was written since the last call.
  void refresh_all();

  /// A lone worker may count versions only from its first `attempt`.
  std::uint64_t version_of(LocalId replica) const { return versions_[raw(replica)]; }
  std::span<const std::uint64_t> edge_versions() const { return edge_versions_; }
  /// These two translate between an edge that the cut divides and its other copy.
  Remote twin_of(std::uint64_t edge) const { return edge_twins_[edge]; }
  std::uint64_t edge_at(Remote twin) const;

  const detail::ScopeLinks& links() const { return layout_->links; }
  const AddressBook& book() const { return book_; }
  detail::ScopeKernel& kernel() const { return *kernel_; }
  /// Its data and those of its edges.
  ReplicaState state_of(LocalId replica) const;
  void for_each_edge(FunctionRef<void(const Datum&, ByteView)> visit) const;

 private:
  /// Calls `visit(link, neighbor)`.
  void for_each_link(LocalId master, const auto& visit) const {
    std::uint64_t link = links().first(master);
    for (const LocalId neighbor : links().row(master)) visit(link++, neighbor);
  }
  /// Some of a batch's tasks, for one task of the executor.
  struct Slice {
    std::span<const detail::Task> tasks;
    Work work;
  };
  std::vector<Slice> slices_of(std::span<const detail::Task> tasks) const;
  void pair_cut_edges();
  void list_saved_edges();
  std::optional<std::uint64_t> row_of_edge(std::uint64_t edge) const;
  /// Collective; blocks.
  void restore_rows(Engine& engine, Start& start);
  /// Returns whether the task belongs to another worker. Then it waits for `post_tasks`.
  bool hold_for_peer(const detail::Task& task);
  void route_tasks(std::vector<detail::Task>& tasks);
  void note_written(LocalId master);
  void record(std::span<const detail::Task> tasks, const detail::ScopeEffects& effects,
              std::int64_t start_ns);
  void record_wakes(std::span<const detail::Task> tasks);
  void publish(detail::Touched& written);
  void pack_vertex(LocalId vertex, Writer& out);
  /// Reads past a value that was sent for this vertex.
  void skip_value(LocalId vertex, Reader& in);

  Messenger& messenger_;
  const Shard& shard_;
  const LocalGraph& graph_;
  Outboxes& outboxes_;
  EngineResult& result_;
  History& history_;
  EngineOptions options_;
  /// Whether two workers may write the same version of a datum.
  bool racing_;
  bool counts_versions_;
  Writes writes_;
  Work work_per_link_;
  std::shared_ptr<const ScopeLayout> layout_;
  AddressBook book_;
  std::unique_ptr<detail::ScopeKernel> kernel_;
  /// Null if no history is kept.
  std::unique_ptr<Recorder> recorder_;

  Array<std::uint64_t> versions_;
  /// It may be empty on a lone worker that keeps neither a history nor snapshots.
  Array<std::uint64_t> edge_versions_;
  /// The version that each ghost of a master here holds.
  Array<std::uint64_t> ghost_versions_;
  /// The masters that `refresh_all` has to send, as a list and as a set.
  std::vector<LocalId> written_;
  Array<std::uint8_t> is_written_;
  /// The tasks of one batch for other workers, merged; and each ghost's place among them, if valid.
  std::vector<detail::Task> for_peers_;
  Array<std::uint32_t> task_places_;
  /// Where each edge's other copy is; its worker is this one if there is none.
  Array<Remote> edge_twins_;
  std::vector<std::vector<std::uint64_t>> cut_edges_by_peer_;
  std::vector<detail::ScopeEffects> effects_;

  /// Only with snapshots. The edges are in order.
  Array<std::uint64_t> saved_edges_;
  Array<Datum> saved_edge_names_;
};

}  // namespace weft
