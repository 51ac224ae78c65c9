// Finds the home of each key.
//
//   count    from each worker with items of the key, to the worker that the key's hash names
//   home     back from there: the worker with the highest count
//   key      from each of the first to that home, which then knows who sends it what
#include "weft/groups.hpp"

#include <functional>
#include <numeric>

#include "steps/numbering.hpp"

namespace weft {
namespace {

struct KeyCount {
  std::uint64_t key;
  std::uint64_t items;
};

template <class T, class Key>
Array<std::uint64_t> keys_in(const std::vector<std::vector<T>>& lists, const Key& key) {
  Array<std::uint64_t> keys;
  keys.reserve(detail::entries_in(lists));
  for (const std::vector<T>& list : lists) {
    for (const T& entry : list) keys.push_back(std::invoke(key, entry));
  }
  return keys;
}

/// Blocks. Beside `counts`, which are by sender: the home of each key.
detail::ListsByWorker elect_homes(Executor& executor,
                                  const std::vector<std::vector<KeyCount>>& counts) {
  const KeyNumbers numbers = number_keys(executor, keys_in(counts, &KeyCount::key));
  detail::ListsByWorker homes(counts.size());
  executor.run(6 * numbers.places.size(), [&] {
    // A hash breaks ties, so that no worker wins them all.
    using Claim = std::tuple<std::uint64_t, std::uint64_t, std::uint32_t>;
    std::vector<Claim> best(numbers.distinct.size());
    const std::uint32_t* place = numbers.places.data();
    for (std::uint32_t from = 0; from < counts.size(); ++from) {
      for (const auto& [key, items] : counts[from]) {
        best[*place] = std::max(best[*place], Claim{items, mix(mix(key) + from), from});
        ++place;
      }
    }
    place = numbers.places.data();
    for (std::uint32_t from = 0; from < counts.size(); ++from) {
      homes[from].resize(counts[from].size());
      for (std::uint32_t& home : homes[from]) home = std::get<2>(best[*place++]);
    }
  });
  return homes;
}

/// Collective; blocks. By worker: the places in `own.distinct` of the keys whose home it is.
detail::ListsByWorker find_homes(const Worker& worker, const KeyNumbers& own) {
  const std::uint32_t workers = worker.count();
  std::vector<std::vector<KeyCount>> counts(workers);
  detail::ListsByWorker asked(workers);
  worker.executor().run(own.places.size() + 4 * own.distinct.size(), [&] {
    Array<std::uint32_t> items(own.distinct.size(), 0);
    for (const std::uint32_t place : own.places) ++items[place];
    for (std::uint32_t place = 0; place < items.size(); ++place) {
      const std::uint64_t elector = mix(own.distinct[place]) % workers;
      counts[elector].push_back({own.distinct[place], items[place]});
      asked[elector].push_back(place);
    }
  });
  counts = worker.exchange_lists(std::move(counts));
  detail::ListsByWorker homes = worker.exchange_lists(elect_homes(worker.executor(), counts));
  detail::ListsByWorker by_home(workers);
  detail::take_by_lists(worker, asked, homes, [&](std::uint32_t place, std::uint32_t home) {
    by_home.at(home).push_back(place);
  });
  return by_home;
}

detail::ListsByWorker one_home(const Worker& worker, const KeyNumbers& own, std::uint32_t home) {
  detail::ListsByWorker by_home(worker.count());
  by_home[home].resize(own.distinct.size());
  std::iota(by_home[home].begin(), by_home[home].end(), 0U);
  return by_home;
}

}  // namespace

Groups::Groups(const Worker& worker, std::span<const std::uint64_t> keys)
    : Groups(worker, keys, std::nullopt) {}

Groups::Groups(const Worker& worker, std::span<const std::uint64_t> keys,
               std::optional<std::uint32_t> home)
    : worker_(worker) {
  if (home && *home >= worker.count()) throw Error("the home of groups must be one of the workers");
  if (keys.size() >= UINT32_MAX) throw Error("a worker groups fewer than 2^32 items");
  KeyNumbers own = number_keys(worker.executor(), keys);
  local_keys_ = static_cast<std::uint32_t>(own.distinct.size());
  if (worker.count() == 1) {
    keys_ = std::move(own.distinct);
  } else {
    sent_ = home ? one_home(worker, own, *home) : find_homes(worker, own);
    const auto arrived = detail::send_by_lists(worker, sent_, own.distinct);
    KeyNumbers here = number_keys(worker.executor(), keys_in(arrived, std::identity()));
    const std::uint32_t* place = here.places.data();
    for (const std::vector<std::uint64_t>& list : arrived) {
      received_.emplace_back(place, place + list.size());
      place += list.size();
    }
    keys_ = std::move(here.distinct);
  }
  local_key_of_ = std::move(own.places);
  count_ = worker.all_reduce(std::uint64_t{keys_.size()}, std::plus());
}

}  // namespace weft
