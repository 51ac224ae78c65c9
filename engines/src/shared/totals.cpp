// Vertices fall into a fixed number of groups by id. One worker folds each group in order of id,
// and the groups are joined along a fixed binary tree. Ids are sent once; after that, terms travel
// alone.
#include "shared/totals.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"
#include "weft/core/radix_sort.hpp"

namespace weft {
namespace {

constexpr std::uint64_t group_count = 256;
constexpr Work work_per_term = 6;

std::uint64_t group_of(GlobalId vertex) { return mix(raw(vertex)) % group_count; }

/// A vertex, and a number that goes with it.
struct Term {
  GlobalId id;
  std::uint32_t number;
};

void sort_terms(Array<Term>& terms) {
  radix_sort(terms, [](const Term& term) { return raw(term.id); });
  radix_sort(terms, [](const Term& term) { return group_of(term.id); });
}

/// The total of `size` groups from `first` on: a whole subtree. Empty if they have no vertex.
struct Subtotal {
  std::uint16_t first = 0;
  std::uint16_t size = 1;
  Bytes total;
};

/// `next` follows the last of `row`. Any two that make a larger subtree are joined.
void push_subtotal(const detail::Kernel& kernel, std::vector<Subtotal>& row, Subtotal next) {
  while (!row.empty() && row.back().size == next.size && row.back().first % (2 * next.size) == 0) {
    Subtotal& left = row.back();
    if (!left.total.empty())
      next.total = next.total.empty() ? std::move(left.total)
                                      : kernel.combine_totals(left.total, next.total);
    next.first = left.first;
    next.size += left.size;
    row.pop_back();
  }
  row.push_back(std::move(next));
}

Bytes root_of(std::vector<Subtotal> row) {
  check(row.size() == 1 && row.front().size == group_count && !row.front().total.empty(),
        "all groups make one total");
  return std::move(row.front().total);
}

std::size_t folder_of(std::uint64_t group, std::size_t workers) {
  return group * workers / group_count;
}

}  // namespace

Totals::Totals(const EngineSetup& setup, detail::Kernel& kernel, EngineResult& result,
               History& history)
    : messenger_(setup.messenger),
      graph_(setup.shard.graph),
      kernel_(kernel),
      result_(result),
      history_(setup.options.record_history ? &history : nullptr),
      has_total_(setup.program.has_total),
      is_on_disk_(setup.shard.disk != nullptr),
      on_total_(setup.options.on_total) {
  if (setup.program.scope.has_phases) return;
  const double updates =
      std::ceil(setup.program.total_every * static_cast<double>(graph_.total_vertices));
  if (updates > 0 && updates < 0x1p63) interval_ = static_cast<std::uint64_t>(updates);
}

void Totals::plan() {
  Executor& executor = messenger_.executor();
  masters_by_folder_.resize(messenger_.workers());
  std::vector<Writer> ids(messenger_.workers());
  executor.run(Work{30} * graph_.master_count, [&] {
    Array<Term> masters(graph_.master_count);
    for (std::uint32_t v = 0; v < masters.size(); ++v) masters[v] = {graph_.ids[v], v};
    sort_terms(masters);
    for (const auto [id, master] : masters) {
      const std::size_t folder = folder_of(group_of(id), ids.size());
      masters_by_folder_[folder].push_back(LocalId{master});
      ids[folder].put(id);
    }
  });
  const std::vector<Message> messages = all_to_all(messenger_, finish_each(std::move(ids)));
  executor.run(4 * bytes_in(messages), [&] {
    Array<Term> terms;
    for (std::uint32_t source = 0; source < messages.size(); ++source) {
      for (Reader in(messages[source].body()); !in.at_end();)
        terms.push_back({in.take<GlobalId>(), source});
    }
    if (messages.size() > 1) sort_terms(terms);
    for (const auto [id, source] : terms) {
      if (groups_.empty() || groups_.back().number != group_of(id))
        groups_.push_back({group_of(id), {}});
      groups_.back().order.push_back(source);
    }
  });
}

Bytes Totals::fold_in_pieces() const {
  constexpr std::size_t groups_at_once = 32;
  constexpr std::size_t terms_at_once = 1024;
  const auto fold = [&](std::span<const LocalId> rest) {
    Bytes partial;
    Writer terms;
    while (!rest.empty()) {
      const std::size_t count = std::min(terms_at_once, rest.size());
      terms.clear();
      // What a fold returns is an optional total: a flag, and then what a term is.
      if (!partial.empty()) terms.put_each(ByteView(partial).subspan(1));
      kernel_.map_terms(rest.first(count), terms);
      rest = rest.subspan(count);
      Reader source(terms.written());
      partial = kernel_.fold_terms(
          {&source, 1}, std::vector<std::uint32_t>(count + (partial.empty() ? 0 : 1), 0));
    }
    return partial;
  };
  std::vector<Subtotal> row;
  for (std::uint64_t first = 0; first < group_count; first += groups_at_once) {
    std::array<std::vector<LocalId>, groups_at_once> members;
    std::array<Bytes, groups_at_once> partials;
    messenger_.executor().run(graph_.master_count, [&] {
      for (std::uint32_t v = 0; v < graph_.master_count; ++v) {
        const std::uint64_t place = group_of(graph_.ids[v]) - first;
        if (place < groups_at_once) members[place].push_back(LocalId{v});
      }
    });
    messenger_.executor().parallel_for(
        groups_at_once, [&](std::size_t i) { return members[i].size() * work_per_term; },
        [&](std::size_t i) { partials[i] = fold(members[i]); });
    for (std::size_t i = 0; i < groups_at_once; ++i)
      push_subtotal(kernel_, row,
                    {static_cast<std::uint16_t>(first + i), 1, std::move(partials[i])});
  }
  return root_of(std::move(row));
}

void Totals::take() {
  if (!has_total_) return;
  if (is_on_disk_) return publish(fold_in_pieces());
  if (masters_by_folder_.empty()) plan();
  Executor& executor = messenger_.executor();
  std::vector<Writer> terms(messenger_.workers());
  executor.parallel_for(
      terms.size(), [&](std::size_t to) { return masters_by_folder_[to].size() * work_per_term; },
      [&](std::size_t to) {
        if (masters_by_folder_[to].empty()) return;
        terms[to].put(std::uint8_t{0});  // So that terms of no bytes are still a message.
        kernel_.map_terms(masters_by_folder_[to], terms[to]);
      });
  const std::vector<Message> messages = all_to_all(messenger_, finish_each(std::move(terms)));

  std::vector<Subtotal> own;
  executor.run(bytes_in(messages), [&] {
    std::vector<Reader> sources;
    for (const Message& message : messages) sources.emplace_back(message.body()).consume(1);
    auto group = groups_.begin();
    for (std::uint16_t number = 0; number < group_count; ++number) {
      if (folder_of(number, messenger_.workers()) != raw(messenger_.self())) continue;
      Subtotal next{number, 1, {}};
      if (group != groups_.end() && group->number == number) {
        check(std::ranges::max(group->order) < sources.size(), "all that sent ids send terms");
        next.total = kernel_.fold_terms(sources, (group++)->order);
      }
      push_subtotal(kernel_, own, std::move(next));
    }
  });
  publish(root_of(
      all_reduce(messenger_, own, [&](std::vector<Subtotal> row, std::vector<Subtotal> higher) {
        for (Subtotal& next : higher) push_subtotal(kernel_, row, std::move(next));
        return row;
      })));
}

void Totals::start(const std::optional<Position>& restored) {
  if (!has_total_ || !restored || restored->totals.empty()) return take();
  if (!is_on_disk_) plan();
  if (history_ != nullptr)
    history_->totals = {restored->totals.begin(), restored->totals.end() - 1};
  publish(restored->totals.back());
}

void Totals::conclude() {
  const bool ended_by_total = result_.ended_by_total;
  take();
  result_.ended_by_total = ended_by_total;
}

Bytes Totals::own_total() {
  Bytes total;
  messenger_.executor().run(graph_.master_count * work_per_term, [&] {
    Writer terms;
    for (const std::vector<LocalId>& masters : masters_by_folder_)
      kernel_.map_terms(masters, terms);
    Reader source(terms.written());
    total = kernel_.fold_terms({&source, 1}, std::vector<std::uint32_t>(graph_.master_count, 0));
  });
  return total;
}

Bytes Totals::combine(ByteView lower, ByteView higher) const {
  return kernel_.combine_totals(lower, higher);
}

void Totals::publish(Bytes total) {
  result_.ended_by_total |= kernel_.publish_total(total);
  if (history_ != nullptr) history_->totals.push_back(total);
  if (on_total_) on_total_(total);
  result_.total = std::move(total);
}

}  // namespace weft
