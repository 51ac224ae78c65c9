// The leading eigenvector of A', or for HITS of A'A, that iteration reaches from a vector of ones.
//
// Where the matrix is symmetric, a step is one of LOBPCG: it takes the best combination of the
// vector, its residual and its last move. That needs about the square root of power iteration's
// steps, which counts on a road map. Else a step is one of power iteration, with a part of the old
// vector kept so that it cannot go round in a cycle.
#pragma once

#include <cmath>

#include "centrality/iteration.hpp"
#include "centrality/ritz.hpp"
#include "centrality/weights.hpp"

namespace weft::algorithms::centrality {

/// A vertex's entries of the vector, which has length 1, of its last move, and of the matrix times
/// each. At the end `x` is the result, and for HITS `image` has the hubs.
struct Entries {
  double x;
  double image;
  double move;
  double move_image;
};

struct Convergence {
  /// A is divided by the heaviest weight, so that no product overflows.
  double heaviest = 1;
  double lightest = 1;
  double eigenvalue = 0;
  /// The residual's length over the eigenvalue.
  double error = 0;
};

struct Factors {
  /// What is multiplied; for HITS, A times that; and the product.
  Array<double> factor;
  Array<double> halfway;
  Array<double> product;
};

/// One step of a program with those three as its Value, Total and Workspace. All is collective.
template <class Program>
class LeadingVector {
 public:
  LeadingVector(Step<Program>& step, bool weighted)
      : step_(step),
        graph_(step.graph),
        state_(step.total()),
        own_(step.workspace()),
        weighted_(weighted) {
    own_.factor.resize(graph_.size());
  }

  /// Returns whether another step is needed.
  bool advance(const Stopping& stopping) {
    if (step_.number() == 0) start();
    const double residual =
        std::sqrt(set_factor([&](const Entries& e) { return e.image - state_.eigenvalue * e.x; }));
    state_.error = state_.eigenvalue > 0 ? residual / state_.eigenvalue : 0;
    if (!stopping.goes_on(
            step_.number(), state_.error,
            "parts of the graph have nearly the same largest eigenvalue, so raise --tolerance "
            "or give --iterations")) {
      finish();
      return false;
    }
    if (is_symmetric())
      combine_three();
    else
      restart([&](const Entries& e) { return e.image / state_.eigenvalue + 0.25 * e.x; });
    return true;
  }

 private:
  bool is_symmetric() const { return Program::is_hits || !graph_.directed(); }

  void start() {
    const WeightRange weights = survey_weights(graph_, weighted_);
    if (weights.most > 0) state_ = {.heaviest = weights.most, .lightest = weights.least};
    restart([](const Entries&) { return 1.0; });
  }

  /// Returns the sum of its squares.
  template <class Entry>
  double set_factor(const Entry& entry) {
    return sums_over(graph_, [&](LocalId v) {
      const double value = entry(step_.value(v));
      // Arithmetic near the least double is slow.
      own_.factor[raw(v)] = std::abs(value) < 1e-140 ? 0 : value;
      return std::array{own_.factor[raw(v)] * own_.factor[raw(v)]};
    })[0];
  }

  void go_halfway() {
    own_.halfway.resize(graph_.size());
    graph_.share(own_.factor);
    const double scale = 1 / state_.heaviest;
    graph_.for_each(1, [&](LocalId v) {
      own_.halfway[raw(v)] =
          scale * row_product(graph_.targets(v), graph_.target_weights(v), weighted_, own_.factor);
    });
  }

  /// Adds up what `take(master, its entry of the matrix times the factor)` returns.
  template <class Take>
  auto multiply(const Take& take) {
    if (Program::is_hits) go_halfway();
    Array<double>& last = Program::is_hits ? own_.halfway : own_.factor;
    graph_.share(last);
    const double scale = 1 / state_.heaviest;
    return sums_over(graph_, [&](LocalId v) {
      return take(
          v, scale * row_product(graph_.sources(v), graph_.source_weights(v), weighted_, last));
    });
  }

  /// Makes the vector a multiple of this one.
  template <class Entry>
  void restart(const Entry& entry) {
    const double scale = 1 / std::sqrt(set_factor(entry));
    const auto [along, squares] = multiply([&](LocalId v, double product) {
      const Entries& e = step_.value(v) = {scale * own_.factor[raw(v)], scale * product, 0, 0};
      return std::array{e.x * e.image, e.image * e.image};
    });
    state_.eigenvalue = is_symmetric() ? along : std::sqrt(squares);
  }

  /// The factor must be the residual.
  void combine_three() {
    own_.product.resize(graph_.masters());
    const auto s = multiply([&](LocalId v, double br) {
      own_.product[raw(v)] = br;
      const double r = own_.factor[raw(v)];
      const auto [x, bx, m, bm] = step_.value(v);
      return std::array{x * x,  x * r,  x * m,  r * r,  r * m,  m * m,
                        x * bx, x * br, x * bm, r * br, r * bm, m * bm};
    });
    const auto square = [&](std::size_t i) {
      return Square{{{s[i], s[i + 1], s[i + 2]},
                     {s[i + 1], s[i + 3], s[i + 4]},
                     {s[i + 2], s[i + 4], s[i + 5]}}};
    };
    const RitzPair best = largest_ritz_pair(square(0), square(6));
    const Triple c = best.coefficients;
    graph_.for_each(1, [&](LocalId v) {
      Entries& e = step_.value(v);
      const double move = c[1] * own_.factor[raw(v)] + c[2] * e.move;
      const double move_image = c[1] * own_.product[raw(v)] + c[2] * e.move_image;
      e = {c[0] * e.x + move, c[0] * e.image + move_image, move, move_image};
    });
    state_.eigenvalue = best.value;
  }

  /// It takes the image, which is exactly 0 where no edge leads. Without edges, that is everywhere.
  void finish() {
    if (!Program::is_hits && state_.eigenvalue == 0) return;
    const double scale = state_.eigenvalue > 0 ? 1 / state_.eigenvalue : 0;
    const double squares = set_factor([&](const Entries& e) { return scale * std::abs(e.image); });
    if constexpr (Program::is_hits) {
      go_halfway();
      const auto sums = sums_over(
          graph_, [&](LocalId v) { return std::array{own_.factor[raw(v)], own_.halfway[raw(v)]}; });
      graph_.for_each(1, [&](LocalId v) {
        step_.value(v) = sums[1] > 0 ? Entries{own_.factor[raw(v)] / sums[0],
                                               own_.halfway[raw(v)] / sums[1], 0, 0}
                                     : Entries{};
      });
    } else {
      const double length = std::sqrt(squares);
      graph_.for_each(1, [&](LocalId v) { step_.value(v).x = own_.factor[raw(v)] / length; });
    }
  }

  Step<Program>& step_;
  const DistributedGraph& graph_;
  Convergence& state_;
  Factors& own_;
  bool weighted_;
};

}  // namespace weft::algorithms::centrality
