// Operations that all workers of a job call together, in the same order. Each of them blocks.
#pragma once

#include <iterator>
#include <utility>
#include <vector>

#include "weft/core/messenger.hpp"

namespace weft {

/// Combines every worker's value in worker order, with a grouping that depends only on the number
/// of workers. All get the same bits. `combine` must be associative.
Bytes all_reduce_bytes(Messenger& messenger, Bytes value,
                       FunctionRef<Bytes(ByteView, ByteView)> combine);

/// As `all_reduce_bytes`, where `combine(T lower, T higher)` returns a T.
template <class T, class Combine>
T all_reduce(Messenger& messenger, const T& value, const Combine& combine) {
  return decode<T>(all_reduce_bytes(messenger, encode(value), [&](ByteView lower, ByteView higher) {
    return encode<T>(combine(decode<T>(lower), decode<T>(higher)));
  }));
}

/// The items of all workers, in worker order.
template <class T>
std::vector<T> all_gather(Messenger& messenger, const std::vector<T>& items) {
  return all_reduce(messenger, items, [](std::vector<T> lower, std::vector<T> higher) {
    lower.insert(lower.end(), std::make_move_iterator(higher.begin()),
                 std::make_move_iterator(higher.end()));
    return lower;
  });
}

/// Returns only after every worker has called it.
void barrier(Messenger& messenger);

/// Sends `outgoing[w]` to worker `w`, for each that is not empty. Returns what was sent to this
/// worker, ordered by sender.
std::vector<Message> all_to_all(Messenger& messenger, std::vector<Bytes> outgoing);

/// On worker 0, the items of all workers, in worker order. The others get none.
template <class T>
std::vector<T> gather_on_first(Messenger& messenger, std::vector<T> items) {
  std::vector<Bytes> outgoing(messenger.workers());
  if (messenger.self() != WorkerId{0}) outgoing.front() = encode(std::exchange(items, {}));
  for (const Message& message : all_to_all(messenger, std::move(outgoing))) {
    auto more = decode<std::vector<T>>(message.body());
    items.insert(items.end(), std::make_move_iterator(more.begin()),
                 std::make_move_iterator(more.end()));
  }
  return items;
}

/// What each writer holds, as `all_to_all` takes it.
std::vector<Bytes> finish_each(std::vector<Writer> writers);
/// The size of what `all_to_all` returned.
std::size_t bytes_in(const std::vector<Message>& messages);

}  // namespace weft
