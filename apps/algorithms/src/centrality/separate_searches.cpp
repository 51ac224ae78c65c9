// A lone worker runs each search to its end. Several workers run the batch in rounds: each search
// goes as far as it can on each worker, and then the messages of all travel together.
#include "centrality/separate_searches.hpp"

#include <functional>

namespace weft::algorithms::centrality {
namespace {

template <class Message>
using MailByLane = std::vector<DistributedGraph::Mail<Message>>;

enum class Route : std::uint8_t { to_masters, to_ghosts };

/// Collective. Replaces the messages of each lane by those that arrive for it.
template <class Message>
void exchange_mail(const DistributedGraph& graph, Route route, MailByLane<Message>& mail) {
  DistributedGraph::Mail<std::pair<std::uint32_t, Message>> all;
  for (std::uint32_t lane = 0; lane < mail.size(); ++lane) {
    for (const auto& [v, message] : mail[lane]) all.push_back({v, {lane, message}});
    mail[lane].clear();
  }
  all = route == Route::to_masters ? graph.send(std::move(all)) : graph.send_to_ghosts(all);
  graph.worker().executor().run(4 * all.size(), [&] {
    for (const auto& [v, message] : all) mail[message.first].emplace_back(v, message.second);
  });
}

/// Calls `task(lane)` for each, which visits about `vertices(lane)` masters and their edges.
void for_lanes(const DistributedGraph& graph, std::size_t lanes,
               FunctionRef<std::size_t(std::size_t)> vertices,
               FunctionRef<void(std::size_t)> task) {
  const Work per_vertex = 8 + 2 * graph.arcs() / std::max(graph.masters(), 1U);
  graph.worker().executor().parallel_for(
      lanes, [&](std::size_t lane) { return per_vertex * vertices(lane); }, task);
}

}  // namespace

void SeparateSearches::run(const Batch& batch,
                           FunctionRef<void(std::span<const SingleSearch>)> take) {
  const Worker& worker = graph_.worker();
  const bool is_alone = worker.count() == 1;
  const std::uint32_t at_once = is_alone ? worker.executor().threads() : batch.lanes;
  std::vector<std::optional<LocalId>> sources(batch.lanes);
  for (const auto& [master, lane] : batch.own) sources[lane] = master;
  for (std::uint32_t first = 0; first < batch.lanes; first += at_once) {
    const std::uint32_t lanes = std::min(at_once, batch.lanes - first);
    while (searches_.size() < lanes) searches_.emplace_back(graph_, finds_dependencies_);
    const std::span<SingleSearch> searches = std::span(searches_).first(lanes);
    const auto vertices = [&](std::size_t) { return graph_.masters() / (is_alone ? 1 : 16); };
    for_lanes(graph_, lanes, vertices, [&](std::size_t lane) {
      searches[lane].start(sources[first + lane]);
      if (is_alone) searches[lane].finish_alone(weighted_);
    });
    if (!is_alone) find_distances(searches);
    if (!is_alone && finds_dependencies_) find_dependencies(searches);
    take(searches);
  }
}

/// A round goes only a little past the least distance that is open anywhere, as in delta-stepping,
/// so that few vertices are lowered twice.
void SeparateSearches::find_distances(std::span<SingleSearch> searches) const {
  const auto arcs = static_cast<double>(std::max<std::uint64_t>(weights_.arcs, 1));
  const double degree = std::max(1.0, arcs / static_cast<double>(graph_.vertex_count()));
  const double stride = 2 * weights_.sum / arcs / degree;
  MailByLane<double> offers(searches.size());
  const auto vertices = [&](std::size_t i) { return offers[i].size() + searches[i].queued() / 8; };
  for (double least = 0; least != infinity;) {
    std::vector<double> open(searches.size());
    for_lanes(graph_, searches.size(), vertices, [&](std::size_t lane) {
      offers[lane] = searches[lane].settle(offers[lane], least + stride);
      open[lane] = searches[lane].pending();
      for (const auto& offer : offers[lane]) open[lane] = std::min(open[lane], offer.second);
    });
    exchange_mail(graph_, Route::to_masters, offers);
    least = graph_.worker().all_reduce(std::ranges::min(open),
                                       [](double a, double b) { return std::min(a, b); });
  }
}

void SeparateSearches::find_dependencies(std::span<SingleSearch> searches) const {
  const std::size_t lanes = searches.size();
  for (SingleSearch& search : searches) search.share_distances();
  for_lanes(
      graph_, lanes, [&](std::size_t) { return graph_.masters(); },
      [&](std::size_t lane) { searches[lane].await_predecessors(); });

  std::uint64_t rounds = 0;
  MailByLane<PathCount> counts(lanes);
  for (bool goes_on = true; goes_on; ++rounds) {
    for_lanes(
        graph_, lanes, [&](std::size_t lane) { return counts[lane].size(); },
        [&](std::size_t lane) { counts[lane] = searches[lane].count(counts[lane]); });
    const bool sends = std::ranges::any_of(counts, [](const auto& mail) { return !mail.empty(); });
    goes_on = graph_.worker().all_reduce(sends, std::logical_or());
    if (goes_on) exchange_mail(graph_, Route::to_masters, counts);
  }

  MailByLane<SingleSearch::Paths> found(lanes);
  while (rounds-- > 0) {
    for_lanes(
        graph_, lanes, [&](std::size_t lane) { return found[lane].size(); },
        [&](std::size_t lane) { found[lane] = searches[lane].depend(found[lane]); });
    if (rounds > 0) exchange_mail(graph_, Route::to_ghosts, found);
  }
}

}  // namespace weft::algorithms::centrality
