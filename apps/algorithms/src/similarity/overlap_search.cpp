// The exact best matches of one vertex, without reading all its neighbours' lists.
//
// The search sweeps the ranks upwards, in windows that double. Later ranks lose ties, and their
// degrees bound their scores. Once some matches are known, a vertex that is only in the longest
// lists cannot beat them. So, as in MaxScore for text, those lists stop bringing candidates, and
// serve only to complete the overlaps of others. The sweep ends when that holds for all lists.
#include "similarity/overlap_search.hpp"

#include <algorithm>
#include <cmath>

#include "weft/core/stages.hpp"

namespace weft::algorithms::similarity {
namespace {

/// Adamic-Adar's terms are whole multiples of this, so that their order cannot show in a sum.
constexpr double unit_of_gain = 0x1p-31;
/// A binary search takes about as long as reading so many entries.
constexpr std::size_t entries_per_search = 24;

}  // namespace

OverlapSearch::OverlapSearch(const OverlapIndex& index, Measure measure, std::uint32_t top)
    : index_(index),
      measure_(measure),
      top_(top),
      overlaps_(index.ids_by_rank.size(), 0),
      candidates_(overlaps_.size() + 1) {}

void OverlapSearch::add_neighbor(LocalId replica) {
  const std::span<const std::uint32_t> list = index_.list(replica);
  if (list.empty()) return;
  std::uint64_t gain = 1;
  if (measure_ == Measure::adamic_adar)
    gain = std::llround(1 / (unit_of_gain * std::log(index_.degrees[raw(replica)])));
  lists_.push_back({list.data(), list.data() + list.size(), gain, 0});
}

/// Each rounding keeps the order of its arguments, so bounds on overlaps hold for scores.
float OverlapSearch::score(std::uint64_t overlap, std::uint32_t degree) const {
  const auto common = static_cast<double>(static_cast<std::int64_t>(overlap));
  if (measure_ == Measure::adamic_adar) return static_cast<float>(common * unit_of_gain);
  const double own = query_.degree;
  const double other = std::max<double>(degree, common);
  return static_cast<float>(measure_ == Measure::jaccard
                                ? common / (own + other - common)
                                : std::sqrt(common * common / (own * other)));
}

bool OverlapSearch::may_enter(std::uint64_t overlap, std::uint32_t degree) const {
  return score(overlap, degree) > threshold_;
}

void OverlapSearch::count_window(List& list, std::uint32_t limit) {
  const std::uint32_t* const first = list.next;
  const std::uint32_t* last = first;
  while (list.end - last >= 16 && last[15] < limit) last += 16;
  while (last != list.end && *last < limit) ++last;
  list.next = last;
  std::uint64_t* const overlaps = overlaps_.data();
  std::uint32_t* const candidates = candidates_.data();
  std::size_t count = candidate_count_;
  in_stages(
      0, last - first, [first](std::size_t i) { return first[i]; },
      [overlaps](std::uint32_t rank) { return std::pair(rank, overlaps[rank]); },
      [&, gain = list.gain](std::size_t /*i*/, std::pair<std::uint32_t, std::uint64_t> found) {
        overlaps[found.first] = found.second + gain;
        candidates[count] = found.first;
        count += found.second == 0 ? 1 : 0;
      });
  candidate_count_ = count;
}

void OverlapSearch::drop_hopeless(std::uint64_t gain_left) {
  std::size_t kept = 0;
  for (const std::uint32_t rank : std::span(candidates_).first(candidate_count_)) {
    const bool stays = may_enter(overlaps_[rank] + gain_left, index_.degrees_by_rank[rank]);
    overlaps_[rank] *= stays ? 1 : 0;
    candidates_[kept] = rank;
    kept += stays ? 1 : 0;
  }
  candidate_count_ = kept;
}

/// Adds what the lists from `first_list` on hold of the candidates, who lie from `begin` to
/// `limit`.
void OverlapSearch::complete_overlaps(std::size_t first_list, std::uint32_t begin,
                                      std::uint32_t limit) {
  std::size_t work_since_drop = 0;
  for (List& list : std::span(lists_).subspan(first_list)) {
    if (work_since_drop >= 8 * candidate_count_) {
      drop_hopeless(list.gain_from_here);
      work_since_drop = 0;
    }
    if (candidate_count_ == 0) return;
    if (list.next != list.end && *list.next < begin)
      list.next = std::lower_bound(list.next, list.end, begin);
    const std::size_t budget = entries_per_search * candidate_count_;
    if (std::cmp_greater(list.end - list.next, budget) && list.next[budget] < limit) {
      for (const std::uint32_t rank : std::span(candidates_).first(candidate_count_))
        overlaps_[rank] += std::binary_search(list.next, list.end, rank) ? list.gain : 0;
      work_since_drop += budget;
      continue;
    }
    std::uint64_t* const overlaps = overlaps_.data();
    const std::uint32_t* next = list.next;
    for (const std::uint32_t* const end = list.end; next != end && *next < limit; ++next) {
      if (overlaps[*next] != 0) overlaps[*next] += list.gain;
    }
    work_since_drop += next - std::exchange(list.next, next);
  }
}

void OverlapSearch::keep_best() {
  for (const std::uint32_t rank :
       std::span(candidates_).first(std::exchange(candidate_count_, 0))) {
    const std::uint32_t degree = index_.degrees_by_rank[rank];
    const float found = score(std::exchange(overlaps_[rank], 0), degree);
    if (found > threshold_ && index_.ids_by_rank[rank] != query_.id)
      best_.push_back({index_.ids_by_rank[rank], degree, found});
  }
  if (best_.size() < top_) return;
  std::ranges::nth_element(best_, best_.begin() + top_ - 1,
                           [](const Match& a, const Match& b) { return Match::is_better(a, b); });
  best_.resize(top_);
  threshold_ = best_.back().score;
}

std::vector<Match> OverlapSearch::find(Query query) {
  query_ = query;
  best_.clear();
  threshold_ = 0;
  std::ranges::sort(lists_, {}, [](const List& list) { return list.end - list.next; });
  std::uint64_t gain = 0;
  for (std::size_t i = lists_.size(); i-- > 0;) lists_[i].gain_from_here = gain += lists_[i].gain;

  // The first `leading` lists bring candidates.
  std::size_t leading = lists_.size();
  std::size_t take = top_ + 1 + leading;
  for (std::uint32_t begin = 0; begin < overlaps_.size(); take *= 2) {
    while (leading > 0 &&
           !may_enter(lists_[leading - 1].gain_from_here, index_.degrees_by_rank[begin]))
      --leading;
    if (leading == 0) break;
    const List& longest = lists_[leading - 1];
    const auto limit = std::cmp_greater(longest.end - longest.next, take)
                           ? longest.next[take]
                           : static_cast<std::uint32_t>(overlaps_.size());
    for (List& list : std::span(lists_).first(leading)) count_window(list, limit);
    complete_overlaps(leading, begin, limit);
    keep_best();
    begin = limit;
  }
  lists_.clear();
  std::ranges::sort(best_, [](const Match& a, const Match& b) { return Match::is_better(a, b); });
  return best_;
}

}  // namespace weft::algorithms::similarity
