#pragma once

#include <cstdint>
#include <optional>

#include "shared/recorder.hpp"
#include "shared/sweep.hpp"

namespace weft {

/// Counts the version of each replica's share and, if there is a history, records what the
/// replicas of an update read. A gather or a scatter counts as reading all its neighbours.
class GasRecorder {
 public:
  GasRecorder(Messenger& messenger, const LocalGraph& graph, History* history)
      : versions_(graph.ids.size(), 0), starts_ns_(history != nullptr ? graph.master_count : 0) {
    if (history != nullptr) recorder_.emplace(messenger, graph, std::span<const Datum>(), *history);
  }

  std::uint64_t version(LocalId replica) const { return versions_[raw(replica)]; }

  std::span<std::uint64_t> versions() { return versions_; }

  void gathering(LocalId replica, const detail::Sides& sides) {
    if (!recorder_) return;
    if (raw(replica) < starts_ns_.size()) starts_ns_[raw(replica)] = recorder_->now_ns();
    add_reads(*recorder_, replica, version(replica) + 1, sides);
  }

  void applied(LocalId master) {
    if (recorder_) {
      const std::span<const LocalId> own(&master, 1);
      recorder_->begin(master, 1, 0, starts_ns_[raw(master)], recorder_->now_ns());
      recorder_->read(own, versions_.data());
      recorder_->write(own, versions_.data());
    }
    ++versions_[raw(master)];
  }

  void share_arrived(LocalId mirror) { ++versions_[raw(mirror)]; }

  void scattered(LocalId replica, const detail::Sides& sides) {
    if (recorder_) add_reads(*recorder_, replica, version(replica), sides);
  }

  void woke(LocalId replica) {
    if (recorder_) recorder_->woke(replica, recorder_->now_ns());
  }

 private:
  void add_reads(Recorder& recorder, LocalId replica, std::uint64_t run,
                 const detail::Sides& sides) const {
    if (count_arcs(sides, {raw(replica), raw(replica) + 1}) == 0) return;
    recorder.begin(replica, 0, run, 0, 0);
    for (const Adjacency* side : sides) recorder.read(side->row(replica), versions_.data());
  }

  std::optional<Recorder> recorder_;
  Array<std::uint64_t> versions_;
  Array<std::int64_t> starts_ns_;
};

}  // namespace weft
