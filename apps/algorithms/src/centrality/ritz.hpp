// The small, dense half of Knyazev's LOBPCG: the best vector that three long ones span.
#pragma once

#include <array>

namespace weft::algorithms::centrality {

using Triple = std::array<double, 3>;
using Square = std::array<Triple, 3>;

struct RitzPair {
  double value;
  /// Of the three vectors. Their combination has length 1.
  Triple coefficients;
};

/// The combination of the columns of V with the largest Rayleigh quotient for a symmetric B, given
/// V'V and V'BV. A column that those before it nearly span is left out. The first must not be 0.
RitzPair largest_ritz_pair(const Square& overlaps, const Square& products);

}  // namespace weft::algorithms::centrality
