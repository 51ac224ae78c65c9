// A graph over all workers, as the steps of a program see it. docs/steps.md is the guide.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "weft/engines/attributes.hpp"
#include "weft/engines/detail/step_kernel.hpp"
#include "weft/engines/shard_view.hpp"
#include "weft/groups.hpp"

namespace weft {

/// One worker's part. Each vertex has one **master**, which has all its edges. A neighbour whose
/// master is on another worker is here as a **ghost**, without edges. Tasks may call the members
/// that are neither collective nor loops. It lasts no longer than the run's steps.
class DistributedGraph {
 public:
  /// The masters are `LocalId{0}` up to `masters()`, and the ghosts follow up to `size()`.
  std::uint32_t masters() const { return masters_; }
  std::uint32_t size() const { return static_cast<std::uint32_t>(ids_.size()); }
  bool is_master(LocalId replica) const { return raw(replica) < masters_; }
  /// As `Vertex::id`. In a contracted graph, the key.
  std::uint64_t id(LocalId replica) const { return raw(ids_[raw(replica)]); }
  /// In the whole graph.
  std::uint64_t vertex_count() const { return vertex_count_; }
  bool directed() const { return in_ != out_; }
  const Worker& worker() const { return *worker_; }

  /// The far ends of a master's edges; ascending, unless the graph is contracted. A ghost has none.
  /// Without direction the two are one row of all neighbours, in which a loop weighs twice: one of
  /// the input is there twice, and one that `contract` made once, with both halves.
  std::span<const LocalId> targets(LocalId master) const { return out_->row(master); }
  std::span<const LocalId> sources(LocalId master) const { return in_->row(master); }
  /// Beside those. Unless the program `reads_weights`, an edge of the input weighs 1.
  RowWeights target_weights(LocalId master) const { return weights(*out_, master); }
  RowWeights source_weights(LocalId master) const { return weights(*in_, master); }
  /// The entries of this worker's rows of targets.
  std::uint64_t arcs() const { return out_->arcs({0, masters_}); }

  /// Calls `visit(lane, begin, end)` in parallel, on ranges of masters that are balanced by edges
  /// and do not depend on the threads. Lanes are those of `Worker::run_in_lanes`. Each vertex and
  /// each edge costs about `work`.
  void for_ranges(Work work, FunctionRef<void(unsigned, std::uint32_t, std::uint32_t)> visit) const;
  /// The same for `visit(master)`.
  template <class Visit>
  void for_each(Work work, const Visit& visit) const {
    for_ranges(work, [&](unsigned /*lane*/, std::uint32_t v, std::uint32_t end) {
      for (; v < end; ++v) visit(LocalId{v});
    });
  }
  /// Collective. As `for_each`, and joins what `term(master)` returns on all workers by
  /// `combine(T, T)`, in an order that does not depend on the threads. `zero` must change nothing.
  template <class T, class Term, class Combine>
  T reduce(Work work, const T& zero, const Term& term, const Combine& combine) const {
    using Found = std::remove_cvref_t<decltype(term(LocalId{}))>;
    static_assert(
        !std::is_arithmetic_v<T> ||
            (sizeof(T) >= sizeof(Found) &&
             (std::is_floating_point_v<T> || !std::is_floating_point_v<Found>)),
        "weft: the `zero` of `reduce` must have a type that holds the terms, such as 0.0");
    detail::PerVertex<T> parts(pieces_.size());
    for_pieces(work, [&](std::size_t piece, unsigned /*lane*/) {
      T part = zero;
      for (std::uint32_t v = pieces_[piece].begin; v < pieces_[piece].end; ++v)
        part = combine(std::move(part), term(LocalId{v}));
      parts[LocalId{static_cast<std::uint32_t>(piece)}] = std::move(part);
    });
    T own = zero;
    for (std::uint32_t piece = 0; piece < parts.size(); ++piece)
      own = combine(std::move(own), std::move(parts[LocalId{piece}]));
    return worker().all_reduce(own, combine);
  }

  /// Collective. `values` has one for each replica. Gives each ghost that of its master.
  template <class T, class Allocator>
  void share(std::vector<T, Allocator>& values) const {
    if (values.size() < size()) throw Error("`share` takes a value for each replica");
    if (worker().count() == 1) return;
    auto arrived = detail::send_by_lists(worker(), lent_, values);
    detail::take_by_lists(worker(), borrowed_, arrived,
                          [&](std::uint32_t ghost, T value) { values[ghost] = std::move(value); });
  }

  template <class Message>
  using Mail = std::vector<std::pair<LocalId, Message>>;

  /// Collective. Sends each message to the master of its replica. Returns those for the masters
  /// here, in order of the sending worker, and then in the order that it gave them.
  template <class Message>
  Mail<Message> send(Mail<Message> messages) const {
    if (worker().count() == 1) return messages;
    return deliver(messages, [&](std::size_t i) { return address_of(messages[i].first); });
  }
  /// Collective. The same to any vertex. An id that the graph lacks is an Error.
  template <class Message>
  Mail<Message> send_by_id(std::vector<std::pair<std::uint64_t, Message>> messages) const {
    Array<std::uint64_t> ids(messages.size());
    for (std::size_t i = 0; i < ids.size(); ++i) ids[i] = messages[i].first;
    const Array<ReplicaAddress> addresses = locate(ids);
    return deliver(messages, [&](std::size_t i) { return addresses[i]; });
  }
  /// Collective. Sends each message from a master to all its ghosts. Returns those for ghosts here.
  template <class Message>
  Mail<Message> send_to_ghosts(const Mail<Message>& messages) const {
    if (worker().count() == 1) return {};
    std::vector<Mail<Message>> outgoing(worker().count());
    worker().executor().run(4 * messages.size(), [&] {
      for (const auto& [master, message] : messages) {
        for (const ReplicaAddress ghost : ghosts_of(master))
          outgoing[ghost.worker].emplace_back(ghost.local, message);
      }
    });
    return worker().exchange(std::move(outgoing));
  }
  /// Collective. Beside `ids`: what `of_master(LocalId)` returns at the master of each. Tasks call
  /// it. An id that the graph lacks is an Error.
  template <class OfMaster>
  auto ask(std::span<const std::uint64_t> ids, const OfMaster& of_master) const {
    using T = std::remove_cvref_t<decltype(of_master(LocalId{}))>;
    return detail::ask_at<T>(worker(), locate(ids), of_master);
  }

  /// Collective. The graph that has a vertex for each key of `groups`, whose items must be this
  /// graph's masters. Its master `i` is group `i`. One edge stands for all edges between two
  /// groups, and has the sum of their weights; those inside a group become a loop. So a row weighs
  /// what the rows of its group did. `groups.carry_back` brings results from there.
  DistributedGraph contract(const Groups& groups) const;

 private:
  friend struct detail::Maker;
  using ReplicaAddress = detail::ReplicaAddress;
  struct Directory;

  /// Collective.
  DistributedGraph(const Worker& worker, const detail::StepHost& host);
  DistributedGraph(const Worker& worker, std::uint32_t masters, std::uint64_t vertex_count);

  RowWeights weights(const Adjacency& side, LocalId master) const {
    return detail::Maker::make<RowWeights>(side, master, has_weights_);
  }
  ReplicaAddress address_of(LocalId replica) const;
  std::span<const ReplicaAddress> ghosts_of(LocalId master) const;
  /// Collective.
  Array<ReplicaAddress> locate(std::span<const std::uint64_t> ids) const;
  void for_pieces(Work work, FunctionRef<void(std::size_t, unsigned)> visit) const;

  template <class Messages, class AddressOf>
  auto deliver(Messages& messages, const AddressOf& address) const {
    std::vector<Mail<typename Messages::value_type::second_type>> outgoing(worker().count());
    worker().executor().run(4 * messages.size(), [&] {
      for (std::size_t i = 0; i < messages.size(); ++i) {
        const ReplicaAddress to = address(i);
        outgoing[to.worker].emplace_back(to.local, std::move(messages[i].second));
      }
    });
    return worker().exchange(std::move(outgoing));
  }

  /// Collective. Makes the rows of targets, and perhaps of sources, each from some parts. Those
  /// number vertices by their places in `addresses`.
  void assemble(std::span<const ReplicaAddress> addresses,
                const std::vector<std::vector<const Adjacency*>>& sides,
                std::span<const GlobalId> master_ids, bool sorts_rows);
  /// Collective.
  void link_ghosts();
  void cut_pieces();

  const Worker* worker_;
  std::uint32_t masters_;
  std::uint64_t vertex_count_;
  bool has_weights_ = true;
  /// They may belong to the shard.
  std::shared_ptr<const Adjacency> out_;
  std::shared_ptr<const Adjacency> in_;
  std::span<const GlobalId> ids_;
  std::shared_ptr<const Array<GlobalId>> own_ids_;
  std::vector<IdRange> pieces_;

  /// Of each ghost's master, ascending.
  Array<ReplicaAddress> homes_;
  /// By worker, in the same order on both: the masters that have ghosts there; the ghosts from
  /// there.
  detail::ListsByWorker lent_;
  detail::ListsByWorker borrowed_;
  /// The ghosts of each master, as compressed rows.
  Array<std::uint64_t> first_ghosts_;
  Array<ReplicaAddress> ghosts_;
  /// Made when an id is first sought.
  mutable std::shared_ptr<const Directory> directory_;
};

}  // namespace weft
