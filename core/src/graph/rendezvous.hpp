// Brings together what different workers know of the same keys. Ranges of keys are shared out, so
// each key has one worker as its home.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <type_traits>
#include <utility>

#include "graph/split_sorted.hpp"
#include "weft/core/numbering.hpp"
#include "weft/core/radix_sort.hpp"

namespace weft {

/// `Key` is std::uint64_t or std::string.
template <class Key>
struct DistinctKeys {
  static constexpr Work work_per_key = std::is_integral_v<Key> ? 20 : 300;

  explicit DistinctKeys(Array<Key> keys) : places(keys.size()) {
    check_replica_count(keys.size());
    Array<std::uint32_t> order(keys.size());
    std::iota(order.begin(), order.end(), 0);
    if (!std::ranges::is_sorted(keys)) {
      if constexpr (std::is_integral_v<Key>) {
        radix_sort(order, [&](std::uint32_t i) { return keys[i]; });
      } else {
        std::ranges::stable_sort(order, {}, [&](std::uint32_t i) -> const Key& { return keys[i]; });
      }
    }
    for (const std::uint32_t i : order) {
      if (sorted.empty() || sorted.back() != keys[i]) sorted.push_back(std::move(keys[i]));
      places[i] = static_cast<std::uint32_t>(sorted.size() - 1);
    }
  }
  DistinctKeys() = default;

  Array<Key> sorted;
  /// Beside the keys that were given: where each is in `sorted`.
  Array<std::uint32_t> places;
};

/// Every call but the accessors is collective, and blocks.
template <class Key>
class Rendezvous {
 public:
  /// `keys` are this worker's, ascending and distinct.
  Rendezvous(Messenger& messenger, const Array<Key>& keys)
      : messenger_(messenger),
        cuts_(split_sorted(messenger, keys, std::less())),
        starts_(messenger.workers() + 1) {
    const std::vector<Message> claims = send_home(keys);
    messenger.executor().run(bytes_in(claims) / 8 * DistinctKeys<Key>::work_per_key, [&] {
      Array<Key> claimed;
      for (const Message& claim : claims) {
        for (Reader reader(claim.body()); !reader.at_end(); ++starts_[raw(claim.from) + 1])
          reader.get(claimed.emplace_back());
      }
      std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
      home_ = DistinctKeys<Key>(std::move(claimed));
    });
  }

  /// The keys of all workers that have their home here, ascending.
  const Array<Key>& at_home() const { return home_.sorted; }
  /// This worker's keys from this position up to that of the next home live on `home`.
  std::size_t first_key(std::uint32_t home) const { return cuts_[home]; }
  /// For each key that `worker` sent here, its place in `at_home`.
  std::span<const std::uint32_t> places(WorkerId worker) const {
    return {home_.places.data() + starts_[raw(worker)],
            home_.places.data() + starts_[raw(worker) + 1]};
  }

  /// Takes a value beside each of this worker's keys. Returns one beside each key at home: a `T{}`
  /// on which `fold(T& sum, T more)` was called for each worker's value, in worker order.
  template <class T, class Fold>
  Array<T> collect(const Array<T>& values, const Fold& fold) const {
    const std::vector<Message> messages = send_home(values);
    Array<T> sums;
    messenger_.executor().run(4 * home_.places.size(), [&] {
      sums.assign(at_home().size(), T{});
      for (const Message& message : messages) {
        Reader reader(message.body());
        for (const std::uint32_t place : places(message.from)) fold(sums[place], reader.take<T>());
        reader.expect_end();
      }
    });
    return sums;
  }

  /// Takes a value beside each key at home, and returns those of this worker's keys.
  template <class T>
  Array<T> answer(const Array<T>& values) const {
    std::vector<Writer> writers(messenger_.workers());
    messenger_.executor().run(4 * home_.places.size(), [&] {
      for (std::uint32_t to = 0; to < writers.size(); ++to) {
        for (const std::uint32_t place : places(WorkerId{to})) writers[to].put(values[place]);
      }
    });
    const std::vector<Message> messages = all_to_all(messenger_, finish_each(std::move(writers)));
    Array<T> answers(cuts_.back());
    messenger_.executor().run(2 * answers.size(), [&] {
      for (const Message& message : messages) {
        const std::uint32_t home = raw(message.from);
        Reader reader(message.body());
        reader.get_each(std::span(answers.data() + cuts_[home], answers.data() + cuts_[home + 1]));
        reader.expect_end();
      }
    });
    return answers;
  }

 private:
  template <class T>
  std::vector<Message> send_home(const Array<T>& values) const {
    std::vector<Bytes> outgoing(messenger_.workers());
    messenger_.executor().run(2 * values.size(), [&] {
      for (std::size_t to = 0; to < outgoing.size(); ++to)
        outgoing[to] = encode_slice(values, cuts_[to], cuts_[to + 1]);
    });
    return all_to_all(messenger_, std::move(outgoing));
  }

  Messenger& messenger_;
  std::vector<std::size_t> cuts_;
  /// Where each worker's keys start among `home_.places`.
  std::vector<std::size_t> starts_;
  DistinctKeys<Key> home_;
};

/// One worker's share of a table that is spread over all, in any way. No key is in it twice.
template <class Key, class Value>
struct TableShare {
  Array<Key> keys;
  Array<Value> values;

  void add(Key key, Value value) {
    keys.push_back(std::move(key));
    values.push_back(std::move(value));
  }
};

/// Collective; blocks. What the table holds for each of `wanted`, which may be in any order.
template <class Key, class Value>
Array<std::optional<Value>> look_up(Messenger& messenger, const TableShare<Key, Value>& table,
                                    const Array<Key>& wanted) {
  using Found = std::optional<Value>;
  Executor& executor = messenger.executor();
  DistinctKeys<Key> keys;
  Array<Found> known;
  executor.run((wanted.size() + table.keys.size()) * DistinctKeys<Key>::work_per_key, [&] {
    Array<Key> both = wanted;
    both.insert(both.end(), table.keys.begin(), table.keys.end());
    keys = DistinctKeys<Key>(std::move(both));
    known.resize(keys.sorted.size());
    for (std::size_t i = 0; i < table.keys.size(); ++i)
      known[keys.places[wanted.size() + i]] = table.values[i];
  });
  const Rendezvous<Key> rendezvous(messenger, keys.sorted);
  known = rendezvous.answer(rendezvous.collect(known, [](Found& sum, Found more) {
    if (more) sum = std::move(more);
  }));
  Array<Found> found(wanted.size());
  executor.run(2 * wanted.size(), [&] {
    for (std::size_t i = 0; i < wanted.size(); ++i) found[i] = known[keys.places[i]];
  });
  return found;
}

/// Collective; blocks. As `look_up`, where the table must hold every key that is wanted.
template <class Key, class Value>
Array<Value> look_up_all(Messenger& messenger, const TableShare<Key, Value>& table,
                         const Array<Key>& wanted) {
  Array<Value> values;
  values.reserve(wanted.size());
  for (std::optional<Value>& found : look_up(messenger, table, wanted)) {
    if (!found) throw InvariantError("broken invariant: some worker holds each key");
    values.push_back(std::move(*found));
  }
  return values;
}

}  // namespace weft
