// The exact best matches of one vertex, without reading all its neighbours' lists.
//
// The search sweeps the ranks upwards, in windows that double. Later ranks lose ties, and their
// degrees bound their scores. Once some matches are known, a vertex that is only in the longest
// lists cannot beat them. So, as in MaxScore for text, those lists stop bringing candidates, and
// serve only to complete the overlaps of others. The sweep ends when that holds for all lists.
// Where lists are long, a probe first finds a score to beat, which also rules out low degrees.
#include "similarity/overlap_search.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "weft/core/stages.hpp"

namespace weft::algorithms::similarity {
namespace {

/// Adamic-Adar's terms are whole multiples of this, so that their order cannot show in a sum.
constexpr double unit_of_gain = 0x1p-31;
/// A binary search takes about as long as reading so many entries.
constexpr std::size_t entries_per_search = 24;
/// Listing a candidate takes about as long as passing over so many ranks.
constexpr std::size_t ranks_per_entry = 4;

/// Calls `visit(rank, overlaps[rank])`. The ranks differ, so the reads may run ahead.
template <class Visit>
void visit_overlaps(std::span<const std::uint32_t> ranks, const std::uint64_t* overlaps,
                    const Visit& visit) {
  in_stages(
      0, ranks.size(), [ranks](std::size_t i) { return ranks[i]; },
      [overlaps](std::uint32_t rank) { return std::pair(rank, overlaps[rank]); },
      [&](std::size_t /*i*/, auto found) { visit(found.first, found.second); });
}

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
  lists_.push_back({list.data(), list.data() + list.size(), list.size(), gain, 0});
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

std::uint64_t OverlapSearch::least_overlap(std::uint32_t degree) const {
  if (threshold_ == 0) return 1;
  return *std::ranges::partition_point(
      std::views::iota(std::int64_t{1}, static_cast<std::int64_t>(lists_.front().gain_from_here)),
      [&](std::int64_t overlap) { return !may_enter(overlap, degree); });
}

std::span<const std::uint32_t> OverlapSearch::take_window(List& list) const {
  list.skip_to(begin_);
  const std::uint32_t* last = list.next;
  while (list.end - last >= 16 && last[15] < limit_) last += 16;
  // Counting spares the branch that would end a search.
  std::size_t more = 0;
  for (const std::uint32_t rank : std::span(last, std::min<std::size_t>(16, list.end - last)))
    more += rank < limit_ ? 1 : 0;
  last += more;
  return {std::exchange(list.next, last), last};
}

/// Each rank that the first lists hold becomes a candidate.
void OverlapSearch::count_sparse(std::size_t lists) {
  std::uint64_t* const overlaps = overlaps_.data();
  std::uint32_t* const candidates = candidates_.data();
  std::size_t count = 0;
  for (List& list : std::span(lists_).first(lists)) {
    visit_overlaps(take_window(list), overlaps,
                   [&, gain = list.gain](std::uint32_t rank, std::uint64_t overlap) {
                     overlaps[rank] = overlap + gain;
                     candidates[count] = rank;
                     count += overlap == 0 ? 1 : 0;
                   });
  }
  candidate_count_ = count;
}

/// The same where the lists would bring much of the window. It counts on until a candidate must
/// have most of its overlap, and then looks for those that do. Returns the lists that it counted.
std::size_t OverlapSearch::count_dense(std::size_t lists) {
  while (lists < lists_.size() && 3 * lists_[lists].gain_from_here > needed_) ++lists;
  std::uint64_t* const overlaps = overlaps_.data();
  for (List& list : std::span(lists_).first(lists)) {
    visit_overlaps(take_window(list), overlaps,
                   [overlaps, gain = list.gain](std::uint32_t rank, std::uint64_t overlap) {
                     overlaps[rank] = overlap + gain;
                   });
  }
  const std::uint64_t least = needed_ - (lists < lists_.size() ? lists_[lists].gain_from_here : 0);
  for (std::uint32_t rank = begin_, limit = limit_; rank < limit; ++rank) {
    if (overlaps[rank] < least)
      overlaps[rank] = 0;
    else
      candidates_[candidate_count_++] = rank;
  }
  return lists;
}

void OverlapSearch::drop_hopeless(std::uint64_t gain_left) {
  std::size_t kept = 0;
  for (const std::uint32_t rank : std::span(candidates_).first(candidate_count_)) {
    const std::uint64_t most = overlaps_[rank] + gain_left;
    if (most >= needed_ && may_enter(most, index_.degrees_by_rank[rank]))
      candidates_[kept++] = rank;
    else
      overlaps_[rank] = 0;
  }
  candidate_count_ = kept;
}

/// Adds what the other lists hold of the candidates.
void OverlapSearch::complete_overlaps(std::size_t first_list) {
  std::uint64_t* const overlaps = overlaps_.data();
  std::size_t work_since_drop = 0;
  for (List& list : std::span(lists_).subspan(first_list)) {
    if (work_since_drop >= 4 * candidate_count_) {
      drop_hopeless(list.gain_from_here);
      work_since_drop = 0;
    }
    if (candidate_count_ == 0) return;
    list.skip_to(begin_);
    const std::size_t budget = entries_per_search * candidate_count_;
    if (std::cmp_greater(list.end - list.next, budget) && list.next[budget] < limit_) {
      for (const std::uint32_t rank : std::span(candidates_).first(candidate_count_))
        overlaps[rank] += std::binary_search(list.next, list.end, rank) ? list.gain : 0;
      work_since_drop += budget;
    } else {
      const std::span<const std::uint32_t> window = take_window(list);
      visit_overlaps(window, overlaps,
                     [overlaps, gain = list.gain](std::uint32_t rank, std::uint64_t overlap) {
                       overlaps[rank] = overlap + gain * std::uint64_t{overlap != 0};
                     });
      work_since_drop += window.size();
    }
  }
}

void OverlapSearch::keep_best() {
  const std::uint64_t needed = needed_;
  for (const std::uint32_t rank :
       std::span(candidates_).first(std::exchange(candidate_count_, 0))) {
    const std::uint64_t overlap = std::exchange(overlaps_[rank], 0);
    if (overlap < needed) continue;
    const std::uint32_t degree = index_.degrees_by_rank[rank];
    const float found = score(overlap, degree);
    if (found > threshold_ && index_.ids_by_rank[rank] != query_.id)
      best_.push_back({index_.ids_by_rank[rank], degree, found});
  }
  if (best_.size() < top_) return;
  std::ranges::nth_element(best_, best_.begin() + top_ - 1,
                           [](const Match& a, const Match& b) { return Match::is_better(a, b); });
  best_.resize(top_);
  threshold_ = best_.back().score;
}

/// Takes the window from `begin_` over `take` entries of the longest of the lists that lead.
void OverlapSearch::search_window(std::size_t leading, std::size_t take) {
  List& longest = lists_[leading - 1];
  longest.skip_to(begin_);
  take = std::min<std::size_t>(take, longest.end - longest.next);
  limit_ = longest.next + take == longest.end ? static_cast<std::uint32_t>(overlaps_.size())
                                              : longest.next[take];
  std::size_t entries = 0;
  for (const List& list : std::span(lists_).first(leading)) entries += list.size;
  // The other lists are taken to have the same share in the window as the longest.
  if (entries / longest.size * take * ranks_per_entry >= limit_ - begin_) {
    complete_overlaps(count_dense(leading));
  } else {
    count_sparse(leading);
    complete_overlaps(leading);
  }
  keep_best();
}

/// Sets the threshold just below what a window among the likeliest degrees reaches.
void OverlapSearch::probe(std::size_t take) {
  const List& longest = lists_.back();
  const std::uint32_t* first = longest.end - take;
  if (measure_ != Measure::adamic_adar) {
    first =
        std::ranges::lower_bound(longest.next, first, query_.degree, {},
                                 [&](std::uint32_t rank) { return index_.degrees_by_rank[rank]; });
  }
  begin_ = *first;
  needed_ = 1;
  search_window(lists_.size(), take);
  threshold_ = std::nextafter(threshold_, 0.0F);
  best_.clear();
  for (List& list : lists_) list.next = list.end - list.size;
}

std::vector<Match> OverlapSearch::find(Query query) {
  if (lists_.empty()) return {};
  query_ = query;
  best_.clear();
  threshold_ = 0;
  std::ranges::sort(lists_, {}, &List::size);
  std::uint64_t gain = 0;
  for (std::size_t i = lists_.size(); i-- > 0;) lists_[i].gain_from_here = gain += lists_[i].gain;

  std::size_t take = top_ + 1 + lists_.size();
  begin_ = 0;
  if (lists_.size() > 3 && lists_.back().size > 16 * (top_ + 1)) {
    probe(std::min(4 * take, lists_.back().size / 32 + top_ + 1));
    // An overlap is at most the other's degree.
    const auto is_too_low = [&](std::uint32_t degree) {
      return measure_ != Measure::adamic_adar && degree < gain && !may_enter(degree, degree);
    };
    begin_ = static_cast<std::uint32_t>(
        std::ranges::partition_point(index_.degrees_by_rank, is_too_low) -
        index_.degrees_by_rank.begin());
    take *= 4;
  }
  // The first `leading` lists bring candidates.
  for (std::size_t leading = lists_.size(); begin_ < overlaps_.size(); begin_ = limit_, take *= 2) {
    const std::uint32_t degree = index_.degrees_by_rank[begin_];
    if (!may_enter(gain, degree)) break;
    needed_ = least_overlap(degree);
    while (lists_[leading - 1].gain_from_here < needed_) --leading;
    search_window(leading, take);
  }
  lists_.clear();
  std::ranges::sort(best_, [](const Match& a, const Match& b) { return Match::is_better(a, b); });
  return best_;
}

}  // namespace weft::algorithms::similarity
