// Termination is Misra's marker algorithm. The marker goes round the workers, and leaves one only
// when that is idle. It counts how many in a row have had no records since its last visit. If all
// have, there was an instant at which all were idle, and the job is over.
//
// Misra's marker must also sweep every link clear. Here each batch is acknowledged, and a worker
// is not idle until its batches are, so a ring is enough.
#include "shared/mailroom.hpp"

#include <algorithm>

#include "weft/core/check.hpp"

namespace weft {

Mailroom::Mailroom(Messenger& messenger, EngineResult& result)
    : messenger_(messenger),
      result_(result),
      tag_(messenger.next_tag()),
      outboxes_(messenger.workers()) {
  if (messenger.self() == WorkerId{0}) marker_ = 0;
}

void Mailroom::deliver(FunctionRef<void(WorkerId, Reader&)> handle) {
  if (messenger_.workers() == 1) return;
  while (!first_.parts.empty() || messenger_.has_message(tag_)) {
    const Message message =
        first_.parts.empty() ? messenger_.receive_any(tag_) : std::exchange(first_, {});
    for (const PartView& part : message.parts) {
      check(part.index <= raw(Kind::end), "a message is of a known kind");
      const auto kind = static_cast<Kind>(part.index);
      if (kind == Kind::records) {
        disturbed_ = true;
        owed_.push_back(message.from);
        Reader records(part.data);
        while (!records.at_end()) handle(message.from, records);
      } else if (kind == Kind::receipts) {
        const auto receipts = decode<std::uint32_t>(part.data);
        check(receipts <= unacknowledged_, "only what was sent is acknowledged");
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
  return unacknowledged_ > 64 + std::uint64_t{4} * messenger_.workers();
}

bool Mailroom::exchange(Worker state) {
  if (messenger_.workers() == 1) {
    check(state != Worker::waiting, "a lone worker waits for nobody");
    return state == Worker::busy;
  }
  flush();
  const bool idle = state == Worker::idle && unacknowledged_ == 0;
  check(idle || !ended_, "the job ends only when no worker has work");
  if (ended_ || (idle && marker_ && pass_marker(*marker_))) return false;
  if (state == Worker::busy) {
    messenger_.runtime().clock.yield();
  } else {
    first_ = messenger_.receive_any(tag_);
  }
  return true;
}

void Mailroom::flush() {
  std::vector<WorkerId> addressees = outboxes_.take_addressees();
  addressees.insert(addressees.end(), owed_.begin(), owed_.end());
  std::ranges::sort(owed_);
  std::ranges::sort(addressees);
  addressees.erase(std::unique(addressees.begin(), addressees.end()), addressees.end());
  for (const WorkerId to : addressees) {
    std::vector<Part> parts;
    if (Bytes records = outboxes_.take(to); !records.empty()) {
      ++unacknowledged_;
      parts.push_back({raw(Kind::records), std::move(records)});
    }
    const auto receipts = static_cast<std::uint32_t>(std::ranges::equal_range(owed_, to).size());
    if (receipts > 0) parts.push_back({raw(Kind::receipts), encode(receipts)});
    messenger_.send(to, tag_, std::move(parts));
  }
  owed_.clear();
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
