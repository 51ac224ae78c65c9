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

template <class Search>
void add_terms(const DistributedGraph& graph, std::span<Search> searches,
               SeparateSearches::Add add) {
  const auto add_range = [&](std::size_t begin, std::size_t end) {
    const auto first = static_cast<std::uint32_t>(begin);
    std::vector<double> terms(end - begin);
    for (const Search& search : searches) {
      for (std::uint32_t i = 0; i < terms.size(); ++i) terms[i] = search.term(LocalId{first + i});
      add(first, terms);
    }
  };
  graph.worker().executor().for_ranges(graph.masters(), 8192, 2 * searches.size(), add_range);
}

}  // namespace

std::uint64_t SeparateSearches::bytes_per_lane() const {
  if (weighted_ || graph_.worker().count() > 1) return finds_dependencies_ ? 44 : 20;
  return finds_dependencies_ ? 20 + 2 * graph_.arcs() / graph_.size() : 8;
}

void SeparateSearches::run(const Batch& batch, Add add) {
  if (graph_.worker().count() == 1)
    return weighted_ ? run_alone(batch, searches_, add) : run_alone(batch, hop_searches_, add);
  std::vector<std::optional<LocalId>> sources(batch.lanes);
  for (const auto& [master, lane] : batch.own) sources[lane] = master;
  while (searches_.size() < batch.lanes) searches_.emplace_back(graph_, finds_dependencies_);
  const std::span<SingleSearch> searches = std::span(searches_).first(batch.lanes);
  graph_.worker().executor().parallel_for(
      batch.lanes, [&](std::size_t) { return graph_.size(); },
      [&](std::size_t lane) { searches[lane].start(sources[lane]); });
  find_distances(searches);
  if (finds_dependencies_) find_dependencies(searches);
  add_terms(graph_, searches, add);
}

/// It holds no more searches than there are threads.
template <class Search>
void SeparateSearches::run_alone(const Batch& batch, std::vector<Search>& searches, Add add) const {
  const std::uint32_t threads = graph_.worker().executor().threads();
  for (std::uint32_t first = 0; first < batch.lanes; first += threads) {
    const std::uint32_t lanes = std::min(threads, batch.lanes - first);
    while (searches.size() < lanes) searches.emplace_back(graph_, finds_dependencies_);
    for_lanes(
        graph_, lanes, [&](std::size_t) { return graph_.masters(); },
        [&](std::size_t lane) { searches[lane].run(batch.own[first + lane].master); });
    add_terms(graph_, std::span(searches).first(lanes), add);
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
