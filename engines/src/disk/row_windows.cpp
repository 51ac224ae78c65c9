#include "disk/row_windows.hpp"

#include <algorithm>

namespace weft {

detail::Sides RowWindow::sides(Edges edges) const {
  if (edges == Edges::none) return {};
  if (!directed || edges == Edges::out) return {&out};
  return edges == Edges::in ? detail::Sides{&in} : detail::Sides{&in, &out};
}

std::uint64_t affordable_links(const DiskRows& disk) {
  const DiskOptions& options = disk.options();
  return std::min({disk.room_bytes / 2 / (options.link_bytes + 1), options.most_arcs,
                   std::uint64_t{INT32_MAX}});
}

RowWindows::RowWindows(Runtime& runtime, const Shard& shard, Edges wanted, std::uint64_t most_links,
                       EngineResult& result)
    : runtime_(runtime),
      shard_(shard),
      wanted_(wanted),
      result_(result),
      intervals_(cut_intervals(shard.graph, shard.graph.masters(), most_links)) {}

void RowWindows::read(std::size_t interval, RowWindow& into) {
  into.directed = shard_.graph.directed;
  into.interval = interval;
  into.rows = intervals_[interval];
  for (const Adjacency* side : into.sides(wanted_)) {
    const bool is_in = side == &into.in;
    read_rows(runtime_, shard_, is_in ? RowSide::in : RowSide::out, into.rows,
              is_in ? into.in : into.out);
  }
  ++result_[Path::interval_read];
}

void RowWindows::turn_to(std::size_t interval) {
  if (ahead_) ahead_->join();
  ahead_.reset();
  if (windows_.at(current_).interval == interval) return;
  current_ = 1 - current_;
  if (windows_.at(current_).interval != interval) read(interval, windows_.at(current_));
}

void RowWindows::pass(FunctionRef<bool(IdRange)> is_needed,
                      FunctionRef<void(const RowWindow&)> visit) {
  // No interval before this one was needed when last looked at.
  std::size_t next = 0;
  for (std::size_t i = 0; i < intervals_.size(); ++i) {
    if (!is_needed(intervals_[i])) {
      ++result_[Path::interval_skipped];
      continue;
    }
    turn_to(i);
    next = std::max(next, i + 1);
    while (next < intervals_.size() && !is_needed(intervals_[next])) ++next;
    RowWindow& other = windows_.at(1 - current_);
    const std::size_t guess =
        i + 1 < intervals_.size() && is_needed(intervals_[i + 1]) ? i + 1 : next;
    if (guess < intervals_.size() && other.interval != guess)
      ahead_ = runtime_.scheduler.spawn([this, guess, &other] { read(guess, other); });
    visit(windows_.at(current_));
  }
  if (ahead_) ahead_->join();
  ahead_.reset();
}

}  // namespace weft
