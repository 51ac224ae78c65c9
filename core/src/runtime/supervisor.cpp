#include "weft/core/supervisor.hpp"

#include <fmt/core.h>

namespace weft {

std::optional<Duration> Ledger::find(Milestone milestone, std::uint64_t number) const {
  const auto found = notes_.find({milestone, number});
  return found == notes_.end() ? std::nullopt : std::optional(found->second);
}

std::uint64_t Ledger::count(Milestone milestone) const {
  return std::distance(notes_.lower_bound({milestone, 0}),
                       notes_.upper_bound({milestone, UINT64_MAX}));
}

std::vector<Note> Ledger::notes() const {
  std::vector<Note> all;
  all.reserve(notes_.size());
  for (const auto& [what, at] : notes_) all.push_back({what.first, what.second, at.count()});
  return all;
}

Attempts::Attempts(RecoveryPolicy policy) : policy_(std::move(policy)) {
  ledger.add({Milestone::load});
}

void Attempts::begin_next(const std::string& loss, Duration now) {
  if (policy_.most_in_a_row == 0) throw PeerLost(loss);
  if (ledger.find(Milestone::output_streamed))
    throw PeerLost(loss + "; part of the output is already written to a stream");
  const std::uint64_t snapshots = ledger.count(Milestone::snapshot_committed);
  if (std::exchange(snapshots_seen_, snapshots) != snapshots) in_a_row_ = 0;
  if (in_a_row_ == policy_.most_in_a_row) {
    throw PeerLost(
        fmt::format("{}; giving up after {} recoveries without a new snapshot", loss, in_a_row_));
  }
  ++in_a_row_;
  ledger.add({Milestone::recovery, ledger.attempt() + 1, now.count()});
  if (policy_.on_recovery) policy_.on_recovery(loss);
}

}  // namespace weft
