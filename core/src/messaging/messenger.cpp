// A message is a list of parts. Small parts share a frame and large ones are cut into slices, so
// frames stay near one size. The receiver reads whole parts in place, and joins only the cut ones.
#include "weft/core/messenger.hpp"

#include <algorithm>
#include <limits>

#include "messaging/frame.hpp"
#include "weft/core/check.hpp"
#include "weft/core/search_hooks.hpp"

namespace weft {
namespace {

static_assert(2 * usual_frame_bytes < max_frame_bytes);

Message local_message(WorkerId self, std::vector<Part> parts) {
  Message message;
  message.from = self;
  for (Part& part : parts) {
    message.parts.push_back({part.index, message.buffers.emplace_back(std::move(part.data))});
  }
  return message;
}

/// While it lives, a search knows whom a fiber waits for.
class NotedWait {
 public:
  NotedWait(SearchHooks* search, std::optional<WorkerId> from) : search_(search), from_(from) {
    if (search_ != nullptr) search_->begin_wait(from_);
  }
  NotedWait(const NotedWait&) = delete;
  NotedWait& operator=(const NotedWait&) = delete;
  ~NotedWait() {
    if (search_ != nullptr) search_->end_wait(from_);
  }

 private:
  SearchHooks* search_;
  std::optional<WorkerId> from_;
};

}  // namespace

ByteView Message::body() const {
  check(parts.size() == 1, "a plain message has one part");
  return parts.front().data;
}

Messenger::Messenger(Runtime& runtime)
    : runtime_(runtime), pump_(runtime.scheduler.spawn([this] { pump(); })) {}

void Messenger::send(WorkerId to, Tag tag, std::vector<Part> parts) {
  if (to == self()) {
    mailbox_.emplace(Address{tag, to}, local_message(to, std::move(parts)));
    arrival_.notify();
    return;
  }
  Frame frame{tag, false, {}};
  std::size_t filled = 0;
  const auto flush = [&] {
    Bytes bytes = encode_frame(frame);
    bytes_sent_ += frame_prefix_bytes + bytes.size();
    runtime_.transport.send(to, std::move(bytes));
    frame.slices.clear();
    filled = 0;
  };
  for (const Part& part : parts) {
    ByteView rest = part.data;
    do {
      const ByteView piece = rest.first(std::min(rest.size(), frame_bytes_));
      rest = rest.subspan(piece.size());
      if (filled > 0 && filled + piece.size() > frame_bytes_) flush();
      frame.slices.push_back({part.index, !rest.empty(), piece});
      filled += slice_overhead_bytes + piece.size();
    } while (!rest.empty());
  }
  frame.last = true;
  flush();
}

void Messenger::send(WorkerId to, Tag tag, Bytes body) {
  std::vector<Part> parts;
  parts.push_back({0, std::move(body)});
  send(to, tag, std::move(parts));
}

Message Messenger::receive(WorkerId from, Tag tag) { return take({tag, from}, {tag, from}); }

Message Messenger::receive_any(Tag tag) {
  return take({tag, WorkerId{0}}, {tag, WorkerId{std::numeric_limits<std::uint32_t>::max()}});
}

void Messenger::wait_for_any(Tag tag, Duration deadline) {
  const NotedWait wait(runtime_.scheduler.search, std::nullopt);
  bool is_late = false;
  const Fiber timer = runtime_.scheduler.spawn([&] {
    runtime_.clock.sleep_until(deadline);
    is_late = true;
    arrival_.notify();
  });
  arrival_.wait_until(runtime_.scheduler, [&] { return is_late || has_message(tag); });
}

bool Messenger::has_message(Tag tag) const {
  const auto found = mailbox_.lower_bound({tag, WorkerId{0}});
  if (found != mailbox_.end() && found->first.first == tag) return true;
  if (failure_) std::rethrow_exception(failure_);
  if (SearchHooks* const search = runtime_.scheduler.search) search->note_miss(WorkerId{workers()});
  return false;
}

Message Messenger::take(Address first, Address last) {
  SearchHooks* const search = runtime_.scheduler.search;
  const NotedWait wait(search, first == last ? std::optional(first.second) : std::nullopt);
  auto found = mailbox_.end();
  arrival_.wait_until(runtime_.scheduler, [&] {
    found = mailbox_.lower_bound(first);
    if (found != mailbox_.end() && found->first <= last) return true;
    if (failure_) std::rethrow_exception(failure_);
    return false;
  });
  if (search != nullptr && first != last) search->note_miss(found->first.second);
  return std::move(mailbox_.extract(found).mapped());
}

void Messenger::pump() {
  // It keeps draining after a failure, so that no peer is left blocked on a full link.
  for (;;) {
    Delivery delivery = runtime_.transport.receive();
    try {
      if (delivery.lost) throw peer_lost(delivery.from);
      accept(std::move(delivery));
    } catch (const std::exception&) {
      if (!failure_) failure_ = std::current_exception();
      arrival_.notify();
    }
  }
}

void Messenger::accept(Delivery delivery) {
  const Frame frame = decode_frame(delivery.frame);
  const Address address{frame.tag, delivery.from};
  const auto begun = assembling_.extract(address);
  Assembly assembly = begun ? std::move(begun.mapped()) : Assembly();
  auto& [message, unfinished] = assembly;
  bool read_in_place = false;
  for (const Slice& slice : frame.slices) {
    if (unfinished.empty() && !slice.continues) {
      message.parts.push_back({slice.index, slice.data});
      read_in_place = true;
      continue;
    }
    unfinished.insert(unfinished.end(), slice.data.begin(), slice.data.end());
    if (slice.continues) continue;
    message.parts.push_back(
        {slice.index, message.buffers.emplace_back(std::exchange(unfinished, {}))});
  }
  if (read_in_place) message.buffers.push_back(std::move(delivery.frame));
  if (!frame.last) {
    assembling_.emplace(address, std::move(assembly));
    return;
  }
  check(unfinished.empty(), "a message ends with a whole part");
  message.from = delivery.from;
  mailbox_.emplace(address, std::move(message));
  arrival_.notify();
}

}  // namespace weft
