#include "protocol/overlap.hpp"

#include "weft/engines/scope.hpp"

namespace weft {
namespace {

constexpr std::uint64_t mark_of(LocalId replica) { return std::uint64_t{1} << raw(replica) % 64; }
constexpr std::uint32_t word_of(LocalId replica) { return raw(replica) / 64; }

}  // namespace

OverlapTest::OverlapTest(Executor& executor, const detail::ScopeLinks& links, Writes writes)
    : executor_(executor),
      links_(links),
      writes_neighbors_(writes == Writes::neighbors),
      marks_(links.graph.ids.size() / 64 + 1, 0) {}

bool OverlapTest::operator()(std::span<const detail::Task> tasks) {
  if (tasks.size() < 2) return false;
  std::uint64_t links = 0;
  for (const detail::Task& task : tasks) links += links_.row(task.vertex).size();
  const auto test = [&] {
    return writes_neighbors_ ? shares_a_vertex(tasks) : has_neighbors(tasks);
  };
  // A bit in a small set costs a fraction of a value. Less than this is not worth an event.
  constexpr std::uint64_t least_links_charged = 4096;
  if (links < least_links_charged) return test();
  bool overlaps = false;
  executor_.run(links / 2, [&] { overlaps = test(); });
  return overlaps;
}

bool OverlapTest::has_neighbors(std::span<const detail::Task> tasks) {
  std::uint64_t* const marks = marks_.data();
  std::uint64_t found = 0;
  // Each edge between two of the batch is seen from the later one.
  for (const detail::Task& task : tasks) {
    for (const LocalId neighbor : links_.row(task.vertex))
      found |= marks[word_of(neighbor)] >> raw(neighbor) % 64;
    if ((found & 1) != 0) break;
    marks[word_of(task.vertex)] |= mark_of(task.vertex);
  }
  for (const detail::Task& task : tasks) marks[word_of(task.vertex)] = 0;
  return (found & 1) != 0;
}

bool OverlapTest::shares_a_vertex(std::span<const detail::Task> tasks) {
  std::uint64_t* const marks = marks_.data();
  const auto for_scope = [&](const detail::Task& task, const auto& visit) {
    visit(task.vertex);
    for (const LocalId neighbor : links_.row(task.vertex)) visit(neighbor);
  };
  std::uint64_t found = 0;
  std::size_t marked = 0;
  for (; marked < tasks.size() && found == 0; ++marked) {
    for_scope(tasks[marked], [&](LocalId v) { found |= marks[word_of(v)] & mark_of(v); });
    for_scope(tasks[marked], [&](LocalId v) { marks[word_of(v)] |= mark_of(v); });
  }
  for (const detail::Task& task : tasks.first(marked))
    for_scope(task, [&](LocalId v) { marks[word_of(v)] = 0; });
  return found != 0;
}

}  // namespace weft
