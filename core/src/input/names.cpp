// A distributed sample sort. Each worker sends its names to the workers that own their ranges;
// those merge what they get, keep the result, and answer with each name's position in it.
#include "input/names.hpp"

#include <xxhash.h>

#include <algorithm>
#include <numeric>

#include "graph/rendezvous.hpp"
#include "input/rows.hpp"
#include "weft/core/check.hpp"

namespace weft {
namespace {

constexpr Work lookup_work = 30;
constexpr Work sort_work = 300;

struct NameOrder {
  bool by_value = false;

  bool operator()(std::string_view a, std::string_view b) const {
    if (!by_value) return a < b;
    const bool negative = a.starts_with('-');
    if (negative != b.starts_with('-')) return negative;
    if (negative) std::swap(a, b);
    return a.size() != b.size() ? a.size() < b.size() : a < b;
  }
};

/// Sorts `names`, and returns the former position of each.
std::vector<std::size_t> sort_names(std::vector<std::string>& names, NameOrder less) {
  std::vector<std::size_t> order(names.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, less, [&](std::size_t i) { return std::string_view(names[i]); });
  std::vector<std::string> sorted;
  sorted.reserve(names.size());
  for (const std::size_t i : order) sorted.push_back(std::move(names[i]));
  names = std::move(sorted);
  return order;
}

/// Keeps the distinct names of `requests` in `table`, and returns the answer to each request.
std::vector<Bytes> merge_requests(const std::vector<Message>& requests, std::uint32_t workers,
                                  NameTable& table) {
  std::vector<std::string> names;
  std::vector<std::size_t> starts{0};
  for (const Message& request : requests) {
    for (Reader reader(request.body()); !reader.at_end();) reader.get(names.emplace_back());
    starts.push_back(names.size());
  }
  const std::vector<std::size_t> order = sort_names(names, {table.all_integers});
  std::vector<std::uint64_t> positions(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (table.names.empty() || table.names.back() != names[i]) {
      table.names.push_back(std::move(names[i]));
    }
    positions[order[i]] = table.names.size() - 1;
  }
  std::vector<Bytes> answers(workers);
  for (std::size_t i = 0; i < requests.size(); ++i) {
    answers[raw(requests[i].from)] = encode_slice(positions, starts[i], starts[i + 1]);
  }
  return answers;
}

}  // namespace

void LocalNames::number(Executor& executor, std::span<const std::string_view> names,
                        Array<std::uint64_t>& numbers) {
  executor.run(names.size() * lookup_work, [&] {
    numbers.resize(names.size());
    for (std::size_t i = 0; i < names.size(); ++i) {
      numbers[i] = XXH3_64bits(names[i].data(), names[i].size());
    }
    numbering_.replace_hashes(
        numbers, [&](std::size_t i, std::uint32_t number) { return names_[number] == names[i]; },
        [&](std::size_t i) { names_.emplace_back(names[i]); });
  });
}

NumberedNames number_names(Messenger& messenger, std::vector<std::string> names) {
  Executor& executor = messenger.executor();
  const std::uint32_t workers = messenger.workers();
  NameTable table;
  table.all_integers =
      all_reduce(messenger, std::ranges::all_of(names, is_integer), std::logical_and());
  const NameOrder less{table.all_integers};

  std::vector<std::size_t> order;
  executor.run(names.size() * sort_work, [&] { order = sort_names(names, less); });
  const std::vector<std::size_t> cuts = split_sorted(messenger, names, less);
  std::vector<Bytes> outgoing(workers);
  executor.run(names.size() * lookup_work, [&] {
    for (std::uint32_t to = 0; to < workers; ++to) {
      outgoing[to] = encode_slice(names, cuts[to], cuts[to + 1]);
    }
    release(names);
  });

  const std::vector<Message> requests = all_to_all(messenger, std::move(outgoing));
  std::vector<Bytes> answers;
  executor.run(bytes_in(requests) / 16 * sort_work,
               [&] { answers = merge_requests(requests, workers, table); });
  table.bounds = all_gather(messenger, std::vector<std::uint64_t>{table.names.size()});
  table.bounds.insert(table.bounds.begin(), 0);
  std::partial_sum(table.bounds.begin(), table.bounds.end(), table.bounds.begin());
  const std::uint32_t self = raw(messenger.self());
  check(table.bounds.size() == workers + 1 && std::ranges::is_sorted(table.bounds) &&
            table.bounds[self + 1] - table.bounds[self] == table.names.size(),
        "each worker holds one range of names");

  std::vector<std::uint64_t> global_ids(order.size());
  for (const Message& answer : all_to_all(messenger, std::move(answers))) {
    const std::uint32_t owner = raw(answer.from);
    Reader reader(answer.body());
    for (std::size_t i = cuts[owner]; i < cuts[owner + 1]; ++i) {
      global_ids[order[i]] = table.bounds[owner] + reader.take<std::uint64_t>();
    }
    reader.expect_end();
  }
  return {std::move(table), std::move(global_ids)};
}

Array<std::string> names_of(Messenger& messenger, const NameTable& table,
                            const Array<std::uint64_t>& ids) {
  if (table.bounds.empty()) return {};
  TableShare<std::uint64_t, std::string> share;
  std::uint64_t id = table.bounds[raw(messenger.self())];
  for (const std::string& name : table.names) share.add(id++, name);
  return look_up_all(messenger, share, ids);
}

}  // namespace weft
