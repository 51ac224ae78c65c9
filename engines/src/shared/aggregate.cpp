// Vertices fall into a fixed number of groups by id. One worker folds each group in order of id,
// and every worker folds the groups in order.
#include "shared/aggregate.hpp"

#include <algorithm>

#include "weft/core/check.hpp"
#include "weft/core/collectives.hpp"

namespace weft {
namespace {

constexpr std::uint64_t groups = 256;
constexpr Work work_per_term = 100;

std::uint64_t group_of(GlobalId vertex) { return mix(raw(vertex)) % groups; }

using Partials = std::vector<std::pair<std::uint64_t, Bytes>>;

Partials fold_groups(const std::vector<Message>& messages, const detail::Kernel& kernel) {
  struct Term {
    std::pair<std::uint64_t, GlobalId> place;
    ByteView bytes;
  };
  std::vector<Term> terms;
  for (const Message& message : messages) {
    for (Reader reader(message.body()); !reader.at_end();) {
      const auto vertex = reader.take<GlobalId>();
      const auto size = reader.take<std::uint64_t>();
      terms.push_back({{group_of(vertex), vertex}, {reader.consume(size), size}});
    }
  }
  std::ranges::sort(terms, {}, &Term::place);
  Partials partials;
  for (const auto& [place, bytes] : terms) {
    if (partials.empty() || partials.back().first != place.first) {
      partials.emplace_back(place.first, Bytes(bytes.begin(), bytes.end()));
    } else {
      partials.back().second = kernel.combine_totals(partials.back().second, bytes);
    }
  }
  return partials;
}

}  // namespace

Bytes aggregate(Messenger& messenger, const LocalGraph& graph, detail::Kernel& kernel) {
  std::vector<Writer> terms(messenger.workers());
  messenger.executor().run(graph.master_count * work_per_term, [&] {
    for (std::uint32_t v = 0; v < graph.master_count; ++v) {
      Writer& out = terms[group_of(graph.ids[v]) % terms.size()];
      out.put(graph.ids[v]);
      out.put(kernel.map_total(LocalId{v}));
    }
  });
  const std::vector<Message> messages = all_to_all(messenger, finish_each(std::move(terms)));
  Partials partials;
  messenger.executor().run(bytes_in(messages) / 24 * work_per_term,
                           [&] { partials = fold_groups(messages, kernel); });

  partials = all_gather(messenger, partials);
  check(!partials.empty(), "a graph has a vertex");
  std::ranges::sort(partials, {}, &Partials::value_type::first);
  Bytes total = std::move(partials.front().second);
  for (std::size_t i = 1; i < partials.size(); ++i)
    total = kernel.combine_totals(total, partials[i].second);
  kernel.publish_total(total);
  return total;
}

}  // namespace weft
