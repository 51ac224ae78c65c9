// Breadth-first search that pushes small levels and pulls large ones, after Beamer, Asanovic and
// Patterson. In a pull, a vertex stops at its first neighbour that is reached.
#include <algorithm>
#include <array>

#include "paths/search.hpp"

namespace weft::algorithms {
namespace {

/// A level is pulled if it has more than one arc in so many. So few levels are.
constexpr std::uint64_t arcs_for_each_pushed = 32;

class Levels {
 public:
  Levels(const DistributedGraph& graph, std::vector<LocalId> sources, Edges along)
      : graph_(graph),
        worker_(graph.worker()),
        forward_(along != Edges::in || !graph.directed()),
        backward_(along != Edges::out && graph.directed()),
        hops_(distances_at_start(graph, sources)),
        level_(std::move(sources)) {
    worker_.executor().run(graph.size(), [&] {
      reached_.assign(graph.size(), 0);
      for (const LocalId source : level_) reached_[raw(source)] = 1;
    });
  }

  Array<double> run(std::uint64_t most_hops) && {
    const std::uint64_t all_arcs = worker_.all_reduce(graph_.arcs(), std::plus());
    for (std::uint64_t done = 0; done < most_hops; ++done) {
      const std::uint64_t own = arcs_of_level();
      const std::uint64_t arcs = worker_.all_reduce(own, std::plus());
      if (arcs == 0) break;
      const auto hops = static_cast<double>(done + 1);
      arcs > all_arcs / arcs_for_each_pushed ? pull(hops) : push(hops, own);
    }
    return std::move(hops_);
  }

 private:
  using Rows = std::array<std::span<const LocalId>, 2>;

  Rows rows_of(LocalId master, bool targets, bool sources) const {
    Rows rows;
    if (targets) rows[0] = graph_.targets(master);
    if (sources) rows[1] = graph_.sources(master);
    return rows;
  }

  std::uint64_t arcs_of_level() const {
    std::uint64_t arcs = 0;
    worker_.executor().run(level_.size(), [&] {
      for (const LocalId v : level_) {
        for (const auto row : rows_of(v, forward_, backward_)) arcs += row.size();
      }
    });
    return arcs;
  }

  void push(double hops, Work work) {
    DistributedGraph::Mail<std::uint8_t> leaving;
    const auto reach = [&](LocalId v) {
      if (reached_[raw(v)] != 0) return;
      reached_[raw(v)] = 1;
      hops_[raw(v)] = hops;
      graph_.is_master(v) ? level_.push_back(v) : leaving.push_back({v, 0});
    };
    worker_.executor().run(work, [&] {
      for (const LocalId v : std::exchange(level_, {})) {
        for (const auto row : rows_of(v, forward_, backward_)) std::ranges::for_each(row, reach);
      }
    });
    const auto arrived = graph_.send(std::exchange(leaving, {}));
    worker_.executor().run(arrived.size(), [&] {
      for (const auto& message : arrived) reach(message.first);
    });
  }

  void pull(double hops) {
    graph_.share(reached_);
    const auto has_reached = [&](std::span<const LocalId> row) {
      return std::ranges::any_of(row, [&](LocalId other) { return reached_[raw(other)] != 0; });
    };
    graph_.for_each(1, [&](LocalId v) {
      if (reached_[raw(v)] == 0 &&
          std::ranges::any_of(rows_of(v, backward_, forward_), has_reached))
        hops_[raw(v)] = hops;
    });
    level_ = masters_where(graph_, [&](LocalId v) { return hops_[raw(v)] == hops; });
    worker_.executor().run(level_.size(), [&] {
      for (const LocalId v : level_) reached_[raw(v)] = 1;
    });
  }

  const DistributedGraph& graph_;
  const Worker& worker_;
  bool forward_;
  bool backward_;
  Array<double> hops_;
  std::vector<LocalId> level_;
  Array<std::uint8_t> reached_;
};

}  // namespace

Array<double> search_by_levels(const DistributedGraph& graph, std::vector<LocalId> sources,
                               Edges along, std::uint64_t most_hops) {
  return Levels(graph, std::move(sources), along).run(most_hops);
}

}  // namespace weft::algorithms
