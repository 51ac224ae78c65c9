#include "disk/window_links.hpp"

#include <algorithm>
#include <ranges>

#include "shared/sweep.hpp"
#include "weft/core/radix_sort.hpp"

namespace weft {

WindowLinks::WindowLinks(const LocalGraph& graph, const detail::AnyScopeProgram& program)
    : links{graph},
      has_edge_data_(program.has_edge_data),
      has_weights_(program.reads_weights || program.has_edge_data) {}

void WindowLinks::lay_out(Executor& executor, const RowWindow& window,
                          const std::vector<IdRange>& intervals) {
  const detail::Sides sides = window.sides(Edges::all);
  const std::uint64_t size = count_arcs(sides, window.rows);
  if (has_edge_data_ && size > UINT32_MAX)
    throw InputError("on disk, a vertex may have 4,294,967,295 edges with data at most");
  rows_ = window.rows;
  links.first_row = rows_.begin;
  resize_tightly(links.offsets, rows_.size() + std::size_t{1});
  resize_tightly(links.neighbors, size);
  resize_tightly(links.outgoing, size);
  resize_tightly(links.weights, has_weights_ ? size : 0);
  resize_tightly(links.edges, has_edge_data_ ? size : 0);
  links.offsets.back() = size;
  executor.for_ranges(rows_.size(), 256, 4 + 3 * size / rows_.size(),
                      [&](std::size_t begin, std::size_t end) {
                        for (std::size_t row = begin; row < end; ++row)
                          fill_row(window, static_cast<std::uint32_t>(rows_.begin + row));
                      });
  if (has_edge_data_) executor.run(20 * size, [&] { number_edges(intervals); });
}

// By neighbour; then those that come in; then by weight.
void WindowLinks::fill_row(const RowWindow& window, std::uint32_t vertex) {
  const Adjacency& in = window.in;
  const Adjacency& out = window.out;
  const LocalId self{vertex};
  std::uint64_t leaving = out.bounds(self)[0];
  std::uint64_t link = leaving + (window.directed ? in.bounds(self)[0] : 0);
  links.offsets[vertex - rows_.begin] = link;
  const auto add = [&](const Adjacency& side, std::uint64_t arc, bool is_outgoing) {
    links.neighbors[link] = side.neighbors[arc];
    links.outgoing[link] = is_outgoing ? 1 : 0;
    if (has_weights_) links.weights[link] = side.weights[arc];
    ++link;
  };
  const std::uint64_t end = out.bounds(self)[1];
  if (window.directed) {
    for (std::uint64_t arc = in.bounds(self)[0]; arc < in.bounds(self)[1]; ++arc) {
      while (leaving < end && out.neighbors[leaving] < in.neighbors[arc]) add(out, leaving++, true);
      add(in, arc, false);
    }
  } else {
    while (leaving < end && out.neighbors[leaving] < self) add(out, leaving++, false);
    // Each loop is stored twice in a row.
    const std::uint64_t loops = leaving;
    for (; leaving < end && out.neighbors[leaving] == self; leaving += 2) add(out, leaving, false);
    for (std::uint64_t arc = loops; arc < leaving; arc += 2) add(out, arc, true);
  }
  while (leaving < end) add(out, leaving++, true);
}

bool WindowLinks::is_lower_end(End end) const {
  const std::uint32_t other = raw(links.neighbors[end.link]);
  return other == end.vertex ? links.outgoing[end.link] != 0 : end.vertex < other;
}

void WindowLinks::for_each_end(std::uint32_t vertex, const auto& visit) const {
  const std::uint64_t* const bounds = &links.offsets[vertex - rows_.begin];
  for (auto link = static_cast<std::uint32_t>(bounds[0]); link < bounds[1]; ++link)
    visit(End{vertex, link});
}

void WindowLinks::number_edges(const std::vector<IdRange>& intervals) {
  struct Keyed {
    std::uint32_t key;
    End end;
  };
  const auto interval_of = [&](std::uint32_t vertex) {
    return static_cast<std::uint32_t>(
        std::ranges::upper_bound(intervals, vertex, {}, &IdRange::end) - intervals.begin());
  };
  Array<Keyed> lower_ends;
  Array<Keyed> higher_ends;
  for (std::uint32_t v = rows_.begin; v < rows_.end; ++v) {
    // What leaves here comes in at the other end, and is the earlier link there.
    for (const int outgoing : {1, 0}) {
      for_each_end(v, [&](End end) {
        if (links.outgoing[end.link] == outgoing && !is_lower_end(end))
          higher_ends.push_back({raw(links.neighbors[end.link]), end});
      });
    }
    for_each_end(v, [&](End end) {
      if (is_lower_end(end))
        lower_ends.push_back({interval_of(raw(links.neighbors[end.link])), end});
    });
  }
  for (Array<Keyed>* ends : {&lower_ends, &higher_ends})
    radix_sort(*ends, [](const Keyed& keyed) { return keyed.key; });

  // An edge within the interval is in both lists, at the end of one and the start of the other.
  const auto earlier = static_cast<std::uint32_t>(
      std::ranges::lower_bound(higher_ends, rows_.begin, {}, &Keyed::key) - higher_ends.begin());
  resize_tightly(slots_, earlier + lower_ends.size());
  for (std::uint32_t slot = 0; slot < higher_ends.size(); ++slot)
    links.edges[(slots_[slot] = higher_ends[slot].end).link] = slot;
  for (std::uint32_t slot = earlier; slot < slots(); ++slot)
    links.edges[(slots_[slot] = lower_ends[slot - earlier].end).link] = slot;
  blocks.clear();
  for (std::uint32_t slot = 0; slot < slots(); blocks.back().end = ++slot) {
    const std::uint32_t other = raw(links.neighbors[slots_[slot].link]);
    if (blocks.empty() || other >= intervals[blocks.back().interval].end)
      blocks.push_back({interval_of(other), slot, slot});
  }
}

Datum WindowLinks::name_of(std::uint32_t slot) const {
  const auto [vertex, link] = slots_[slot];
  const auto is_earlier = [&](std::uint32_t at) {
    return links.neighbors[at] != links.neighbors[link] ||
           links.outgoing[at] != links.outgoing[link];
  };
  const auto row = std::views::iota(static_cast<std::uint32_t>(links.first(LocalId{vertex})), link);
  const auto repeat =
      static_cast<std::uint32_t>(1 + (row.end() - std::ranges::partition_point(row, is_earlier)));
  const std::uint64_t own = raw(links.graph.ids[vertex]);
  const std::uint64_t other = raw(links.graph.ids[raw(links.neighbors[link])]);
  return links.outgoing[link] != 0 ? Datum{own, other, repeat} : Datum{other, own, repeat};
}

void WindowLinks::for_own_slots(FunctionRef<void(std::uint32_t)> visit) const {
  for (std::uint32_t v = rows_.begin; has_edge_data_ && v < rows_.end; ++v) {
    for_each_end(v, [&](End end) {
      if (is_lower_end(end)) visit(static_cast<std::uint32_t>(links.edges[end.link]));
    });
  }
}

}  // namespace weft
