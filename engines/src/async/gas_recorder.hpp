#pragma once

#include <cstdint>
#include <vector>

#include "weft/core/history.hpp"
#include "weft/engines/detail/gas_kernel.hpp"

namespace weft {

/// Counts the version of each replica's share and, if there is a history, records what the
/// replicas of an update read. A gather or a scatter counts as reading all its neighbours.
class GasRecorder {
 public:
  GasRecorder(Messenger& messenger, const LocalGraph& graph, History* history)
      : messenger_(messenger),
        graph_(graph),
        history_(history),
        versions_(graph.ids.size(), 0),
        starts_ns_(history != nullptr ? graph.master_count : 0) {}

  std::uint64_t version(LocalId replica) const { return versions_[raw(replica)]; }

  void gathering(LocalId replica, const detail::Sides& sides) {
    if (history_ == nullptr) return;
    if (raw(replica) < graph_.master_count) starts_ns_[raw(replica)] = now_ns();
    add_reads(replica, version(replica) + 1, sides);
  }

  void applied(LocalId master) {
    Access read = access(master);
    Access write{read.datum, ++versions_[raw(master)]};
    if (history_ == nullptr) return;
    history_->add({.vertex = graph_.ids[raw(master)], .worker = messenger_.self(), .part_of = write.version,
                   .start_ns = starts_ns_[raw(master)], .end_ns = now_ns(), .totals_seen = history_->totals.size()},
                  {&read, 1}, {&write, 1});
  }

  void share_arrived(LocalId mirror) { ++versions_[raw(mirror)]; }

  void scattered(LocalId replica, const detail::Sides& sides) {
    if (history_ != nullptr) add_reads(replica, version(replica), sides);
  }

  void woke(LocalId replica) {
    if (history_ != nullptr) history_->wakes.push_back({graph_.ids[raw(replica)], now_ns()});
  }

 private:
  std::int64_t now_ns() const { return messenger_.runtime().clock.now().count(); }
  Access access(LocalId replica) const {
    return {{raw(graph_.ids[raw(replica)])}, version(replica)};
  }

  void add_reads(LocalId replica, std::uint64_t run, const detail::Sides& sides) {
    reads_.clear();
    for (const Adjacency* side : sides) {
      for (const LocalId neighbor : side->row(replica)) reads_.push_back(access(neighbor));
    }
    if (!reads_.empty())
      history_->add({graph_.ids[raw(replica)], messenger_.self(), 0, run}, reads_, {});
  }

  Messenger& messenger_;
  const LocalGraph& graph_;
  History* history_;
  Array<std::uint64_t> versions_;
  Array<std::int64_t> starts_ns_;
  std::vector<Access> reads_;
};

}  // namespace weft
