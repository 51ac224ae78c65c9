// Termination is Misra's marker algorithm. The marker goes round the workers, and leaves one only
// when that is idle. It counts how many in a row have had no records since its last visit. If all
// have, there was an instant at which all were idle, and so they still are.
//
// Misra's marker must also sweep every link clear. Here each batch is acknowledged, and a worker
// is not idle until its batches are, so a ring is enough.
//
// Receipts also pace each link. Records wait while a few batches are under way, so a slow card
// gets larger frames instead of a longer queue.
#include "shared/mailroom.hpp"

#include <algorithm>

#include "weft/core/check.hpp"

namespace weft {
namespace {

/// Less is saved up, so that small turns cost the simulator no event.
constexpr Work least_work_to_spend = 2048;

}  // namespace

Mailroom::Mailroom(Messenger& messenger, EngineResult& result, const Thresholds& thresholds)
    : messenger_(messenger),
      result_(result),
      most_batches_under_way_(thresholds.most_batches_under_way),
      most_bytes_held_(thresholds.most_bytes_held),
      outboxes_(messenger.workers()),
      notices_(messenger.workers()),
      under_way_(messenger.workers()) {
  reopen();
}

void Mailroom::reopen() {
  tag_ = messenger_.next_tag();
  disturbed_ = true;
  ended_ = false;
  if (messenger_.self() == WorkerId{0}) marker_ = 0;
}

void Mailroom::deliver(Handler on_record, Handler on_notice) {
  if (messenger_.workers() == 1) return;
  while (!first_.parts.empty() || messenger_.has_message(tag_)) {
    const Message message =
        first_.parts.empty() ? messenger_.receive_any(tag_) : std::exchange(first_, {});
    for (const PartView& part : message.parts) {
      check(part.index <= raw(Kind::end), "a message is of a known kind");
      const auto kind = static_cast<Kind>(part.index);
      if (kind == Kind::records || kind == Kind::notices) {
        disturbed_ = true;
        ++owed_[message.from];
        charge(part.data.size());
        const Handler handle = kind == Kind::records ? on_record : on_notice;
        for (Reader in(part.data); !in.at_end();) handle(message.from, in);
      } else if (kind == Kind::receipts) {
        const auto receipts = decode<std::uint32_t>(part.data);
        std::uint32_t& under_way = under_way_[raw(message.from)];
        check(receipts <= under_way, "only what was sent is acknowledged");
        under_way -= receipts;
        unacknowledged_ -= receipts;
      } else if (kind == Kind::marker) {
        marker_ = decode<std::uint32_t>(part.data);
      } else {
        ended_ = true;
      }
    }
  }
}

bool Mailroom::is_congested() const {
  return std::ranges::any_of(held_, [&](WorkerId to) {
    return under_way_[raw(to)] >= most_batches_under_way_ && outboxes_.size(to) > most_bytes_held_;
  });
}

bool Mailroom::exchange(Worker state, std::optional<Duration> deadline) {
  if (unspent_ >= least_work_to_spend) messenger_.executor().run(std::exchange(unspent_, 0), [] {});
  if (messenger_.workers() == 1) {
    check(state != Worker::waiting || deadline, "a lone worker waits for nobody");
    if (state == Worker::waiting && deadline) messenger_.runtime().clock.sleep_until(*deadline);
    return state != Worker::idle;
  }
  flush(state == Worker::idle);
  const bool idle = state == Worker::idle && unacknowledged_ == 0;
  check(idle || !ended_, "the job ends only when no worker has work");
  if (ended_ || (idle && marker_ && pass_marker(*marker_))) return false;
  if (state == Worker::busy) {
    messenger_.runtime().clock.yield();
  } else if (deadline) {
    messenger_.wait_for_any(tag_, *deadline);
  } else {
    first_ = messenger_.receive_any(tag_);
  }
  return true;
}

void Mailroom::flush(bool all_receipts) {
  std::vector<WorkerId> addressees = std::exchange(held_, {});
  for (const WorkerId to : outboxes_.take_addressees()) addressees.push_back(to);
  for (const WorkerId to : notices_.take_addressees()) addressees.push_back(to);
  // While this worker has work its peers are in no hurry for receipts, which can ride along.
  // They go before a link is full, or both its ends could wait.
  const auto is_due = [&](std::uint32_t owed) {
    return all_receipts || owed + 1 >= most_batches_under_way_;
  };
  for (const auto& [to, receipts] : owed_) {
    if (is_due(receipts)) addressees.push_back(to);
  }
  std::ranges::sort(addressees);
  addressees.erase(std::unique(addressees.begin(), addressees.end()), addressees.end());
  for (const WorkerId to : addressees) {
    std::vector<Part> parts;
    const bool is_full = under_way_[raw(to)] >= most_batches_under_way_;
    if (is_full && outboxes_.size(to) + notices_.size(to) > 0) held_.push_back(to);
    for (const Kind kind : {Kind::records, Kind::notices}) {
      if (is_full) break;
      Bytes batch = (kind == Kind::records ? outboxes_ : notices_).take(to);
      if (batch.empty()) continue;
      ++unacknowledged_;
      ++under_way_[raw(to)];
      parts.push_back({raw(kind), std::move(batch)});
    }
    const auto owed = owed_.find(to);
    if (owed != owed_.end() && (!parts.empty() || is_due(owed->second)))
      parts.push_back({raw(Kind::receipts), encode(owed_.extract(owed).mapped())});
    if (!parts.empty()) messenger_.send(to, tag_, std::move(parts));
  }
}

bool Mailroom::pass_marker(std::uint32_t quiet_visits) {
  marker_.reset();
  if (disturbed_ && quiet_visits > 0) ++result_[Path::marker_restarted];
  quiet_visits = std::exchange(disturbed_, false) ? 0 : quiet_visits + 1;
  const std::uint32_t workers = messenger_.workers();
  const std::uint32_t self = raw(messenger_.self());
  if (quiet_visits < workers) {
    send(WorkerId{(self + 1) % workers}, Kind::marker, encode(quiet_visits));
    return false;
  }
  for (std::uint32_t step = 1; step < workers; ++step)
    send(WorkerId{(self + step) % workers}, Kind::end, {});
  return true;
}

void Mailroom::send(WorkerId to, Kind kind, Bytes data) {
  std::vector<Part> parts;
  parts.push_back({raw(kind), std::move(data)});
  messenger_.send(to, tag_, std::move(parts));
}

}  // namespace weft
