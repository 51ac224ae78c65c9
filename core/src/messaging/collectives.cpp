// All-reduce is recursive doubling: in step k a worker swaps its partial result with the worker
// whose rank differs in bit k. With a count that is no power of two, the first few pairs of
// neighbours act as one rank. Both sides of a swap combine lower with higher, so they agree.
#include "weft/core/collectives.hpp"

#include <algorithm>
#include <bit>

#include "weft/core/check.hpp"

namespace weft {

Bytes all_reduce_bytes(Messenger& messenger, Bytes value,
                       FunctionRef<Bytes(ByteView, ByteView)> combine) {
  const Tag tag = messenger.next_tag();
  const std::uint32_t self = raw(messenger.self());
  const std::uint32_t ranks = std::bit_floor(messenger.workers());
  const std::uint32_t pairs = messenger.workers() - ranks;
  const bool paired = self < 2 * pairs;
  const WorkerId twin{self ^ 1};

  if (paired && self % 2 == 1) {
    messenger.send(twin, tag, std::move(value));
    const Message result = messenger.receive(twin, tag);
    return {result.body().begin(), result.body().end()};
  }
  if (paired) value = combine(value, messenger.receive(twin, tag).body());
  const std::uint32_t rank = paired ? self / 2 : self - pairs;
  for (std::uint32_t bit = 1; bit < ranks; bit *= 2) {
    const std::uint32_t other = rank ^ bit;
    const WorkerId partner{other < pairs ? 2 * other : other + pairs};
    messenger.send(partner, tag, value);
    const Message theirs = messenger.receive(partner, tag);
    value = other < rank ? combine(theirs.body(), value) : combine(value, theirs.body());
  }
  if (paired) messenger.send(twin, tag, value);
  return value;
}

void barrier(Messenger& messenger) {
  all_reduce_bytes(messenger, {}, [](ByteView, ByteView) { return Bytes(); });
}

std::vector<Message> all_to_all(Messenger& messenger, std::vector<Bytes> outgoing) {
  const std::uint32_t workers = messenger.workers();
  const std::uint32_t self = raw(messenger.self());
  check(outgoing.size() == workers, "all-to-all has one entry per worker");

  // Agreeing first on how many will send to each worker spares a large job its empty messages.
  using Counts = std::vector<std::uint32_t>;
  Counts senders(workers);
  for (std::uint32_t to = 0; to < workers; ++to) senders[to] = outgoing[to].empty() ? 0 : 1;
  senders = all_reduce(messenger, senders, [](Counts sum, const Counts& more) {
    check(sum.size() == more.size(), "workers agree on their number");
    for (std::size_t to = 0; to < sum.size(); ++to) sum[to] += more[to];
    return sum;
  });
  check(senders.size() == workers && senders[self] <= workers, "a worker sends once at most");
  const std::uint32_t expected = senders[self];

  const Tag tag = messenger.next_tag();
  for (std::uint32_t step = 0; step < workers; ++step) {
    const std::uint32_t to = (self + step) % workers;  // Staggered, so that no card is mobbed.
    if (!outgoing[to].empty()) messenger.send(WorkerId{to}, tag, std::move(outgoing[to]));
  }
  std::vector<Message> incoming;
  incoming.reserve(expected);
  while (incoming.size() < expected) incoming.push_back(messenger.receive_any(tag));
  std::ranges::sort(incoming, {}, &Message::from);
  return incoming;
}

std::vector<Bytes> finish_each(std::vector<Writer> writers) {
  std::vector<Bytes> finished;
  finished.reserve(writers.size());
  for (Writer& writer : writers) finished.push_back(std::move(writer).finish());
  return finished;
}

std::size_t bytes_in(const std::vector<Message>& messages) {
  std::size_t bytes = 0;
  for (const Message& message : messages) bytes += message.body().size();
  return bytes;
}

}  // namespace weft
