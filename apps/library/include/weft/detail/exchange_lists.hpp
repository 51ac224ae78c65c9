// Moves values between workers that have agreed on lists, so that no value needs an address.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "weft/core/array.hpp"
#include "weft/core/detail/ids.hpp"
#include "weft/worker.hpp"

namespace weft::detail {

/// A replica on some worker.
struct ReplicaAddress {
  std::uint32_t worker;
  LocalId local;

  auto operator<=>(const ReplicaAddress&) const = default;
};

using ListsByWorker = std::vector<std::vector<std::uint32_t>>;

template <class Lists>
std::uint64_t entries_in(const Lists& lists) {
  std::uint64_t entries = 0;
  for (const auto& list : lists) entries += list.size();
  return entries;
}

/// Collective. Sends each worker the values at the places in its list. The result is by sender.
template <class Values>
auto send_by_lists(const Worker& worker, const ListsByWorker& places, const Values& values) {
  std::vector<std::vector<typename Values::value_type>> outgoing(worker.count());
  worker.executor().run(2 * entries_in(places), [&] {
    for (std::size_t to = 0; to < places.size(); ++to) {
      outgoing[to].reserve(places[to].size());
      for (const std::uint32_t place : places[to]) outgoing[to].push_back(values[place]);
    }
  });
  return worker.exchange_lists(std::move(outgoing));
}

/// Calls `take(place, value)` for each value that arrived, by sender.
template <class T, class Take>
void take_by_lists(const Worker& worker, const ListsByWorker& places,
                   std::vector<std::vector<T>>& arrived, const Take& take) {
  worker.executor().run(2 * entries_in(places), [&] {
    for (std::size_t from = 0; from < places.size(); ++from) {
      if (arrived[from].size() != places[from].size())
        throw InvariantError("all workers must make the same collective calls, in the same order");
      for (std::size_t i = 0; i < places[from].size(); ++i)
        take(places[from][i], std::move(arrived[from][i]));
    }
  });
}

/// Collective. Beside the questions: `answer(question(i))`, as the worker `whom(i)` finds it.
template <class T, class Whom, class Question, class Answer>
Array<T> ask_workers(const Worker& worker, std::size_t count, const Whom& whom,
                     const Question& question, const Answer& answer) {
  static_assert(!std::is_same_v<T, bool>, "weft: use std::uint8_t for an answer that is a bool");
  Array<T> answers(count);
  if (worker.count() == 1) {
    worker.executor().for_ranges(count, 4096, 4, [&](std::size_t i, std::size_t end) {
      for (; i < end; ++i) answers[i] = answer(question(i));
    });
    return answers;
  }
  if (count > UINT32_MAX) throw Error("a worker asks fewer than 2^32 questions at a time");
  ListsByWorker places(worker.count());
  std::vector<std::vector<decltype(question(count))>> asked(worker.count());
  worker.executor().run(4 * count, [&] {
    for (std::uint32_t i = 0; i < count; ++i) {
      places[whom(i)].push_back(i);
      asked[whom(i)].push_back(question(i));
    }
  });
  asked = worker.exchange_lists(std::move(asked));
  std::vector<std::vector<T>> replies(worker.count());
  worker.executor().run(4 * entries_in(asked), [&] {
    for (std::size_t from = 0; from < asked.size(); ++from) {
      for (const auto& one : asked[from]) replies[from].push_back(answer(one));
    }
  });
  replies = worker.exchange_lists(std::move(replies));
  take_by_lists(worker, places, replies,
                [&](std::uint32_t place, T reply) { answers[place] = std::move(reply); });
  return answers;
}

template <class T, class OfMaster>
Array<T> ask_at(const Worker& worker, const Array<ReplicaAddress>& masters,
                const OfMaster& of_master) {
  return ask_workers<T>(
      worker, masters.size(), [&](std::size_t i) { return masters[i].worker; },
      [&](std::size_t i) { return masters[i].local; }, of_master);
}

}  // namespace weft::detail
