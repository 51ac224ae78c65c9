#pragma once

#include <algorithm>
#include <array>
#include <tuple>
#include <vector>

#include "similarity/overlap_index.hpp"

namespace weft::algorithms::similarity {

enum class Measure : std::uint8_t { jaccard, cosine, adamic_adar };

struct Match {
  std::uint64_t other = 0;
  std::uint32_t degree = 0;
  float score = 0;
  static constexpr std::array field_names{"other", "degree", "score"};

  /// Among equal scores, by rank.
  static bool is_better(const Match& a, const Match& b) {
    return std::tie(b.score, a.degree, a.other) < std::tie(a.score, b.degree, b.other);
  }
};

/// The vertex whose matches are sought.
struct Query {
  std::uint64_t id = 0;
  std::uint32_t degree = 0;
};

/// One thread's search among this worker's masters.
class OverlapSearch {
 public:
  OverlapSearch(const OverlapIndex& index, Measure measure, std::uint32_t top);

  /// Names a neighbour of the next query. Each may come once.
  void add_neighbor(LocalId replica);
  /// The best `top`, best first.
  std::vector<Match> find(Query query);

 private:
  struct List {
    const std::uint32_t* next;
    const std::uint32_t* end;
    std::size_t size;
    /// What it adds to an overlap, and what it and all later lists do.
    std::uint64_t gain;
    std::uint64_t gain_from_here;

    void skip_to(std::uint32_t rank) {
      if (next != end && *next < rank) next = std::lower_bound(next, end, rank);
    }
  };

  float score(std::uint64_t overlap, std::uint32_t degree) const;
  /// Whether a later rank with at most this overlap, and at least this degree, could enter.
  bool may_enter(std::uint64_t overlap, std::uint32_t degree) const;
  std::uint64_t least_overlap(std::uint32_t degree) const;
  std::span<const std::uint32_t> take_window(List& list) const;
  void count_sparse(std::size_t lists);
  std::size_t count_dense(std::size_t lists);
  void drop_hopeless(std::uint64_t gain_left);
  void complete_overlaps(std::size_t first_list);
  void keep_best();
  void search_window(std::size_t leading, std::size_t take);
  void probe(std::size_t take);

  const OverlapIndex& index_;
  Measure measure_;
  std::uint32_t top_;
  Query query_;
  std::vector<List> lists_;
  /// The ranks of the window, and the overlap that any of them needs.
  std::uint32_t begin_ = 0;
  std::uint32_t limit_ = 0;
  std::uint64_t needed_ = 1;
  /// By rank. Only those of the candidates are not 0.
  Array<std::uint64_t> overlaps_;
  Array<std::uint32_t> candidates_;
  std::size_t candidate_count_ = 0;
  std::vector<Match> best_;
  /// A match must score more to enter.
  float threshold_ = 0;
};

}  // namespace weft::algorithms::similarity
