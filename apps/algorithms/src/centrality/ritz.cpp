#include "centrality/ritz.hpp"

#include <cmath>
#include <cstddef>
#include <vector>

namespace weft::algorithms::centrality {
namespace {

double bilinear(const Triple& a, const Square& matrix, const Triple& b) {
  double sum = 0;
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j < 3; ++j) sum += a[i] * matrix[i][j] * b[j];
  }
  return sum;
}

Triple blend(double x, const Triple& a, double y, const Triple& b) {
  return {x * a[0] + y * b[0], x * a[1] + y * b[1], x * a[2] + y * b[2]};
}

/// Gram and Schmidt's.
std::vector<Triple> orthonormal_basis(const Square& overlaps) {
  std::vector<Triple> basis;
  for (std::size_t i = 0; i < 3; ++i) {
    Triple rest{};
    rest[i] = 1;
    for (const Triple& unit : basis) rest = blend(1, rest, -bilinear(unit, overlaps, rest), unit);
    const double square = bilinear(rest, overlaps, rest);
    if (square > 1e-8 * overlaps[i][i])
      basis.push_back(blend(1 / std::sqrt(square), rest, 0, rest));
  }
  return basis;
}

}  // namespace

/// Jacobi's rotations turn the basis into the Ritz vectors. Each sweep doubles the right digits.
RitzPair largest_ritz_pair(const Square& overlaps, const Square& products) {
  std::vector<Triple> basis = orthonormal_basis(overlaps);
  for (int sweep = 0; sweep < 8; ++sweep) {
    for (std::size_t i = 0; i < basis.size(); ++i) {
      for (std::size_t j = i + 1; j < basis.size(); ++j) {
        const Triple a = basis[i];
        const Triple b = basis[j];
        const double across = bilinear(a, products, b);
        if (across == 0) continue;
        const double gap = (bilinear(a, products, a) - bilinear(b, products, b)) / (2 * across);
        const double tangent = std::copysign(1.0, gap) / (std::abs(gap) + std::sqrt(1 + gap * gap));
        const double cosine = 1 / std::sqrt(1 + tangent * tangent);
        basis[i] = blend(cosine, a, cosine * tangent, b);
        basis[j] = blend(cosine, b, -cosine * tangent, a);
      }
    }
  }
  RitzPair best{bilinear(basis[0], products, basis[0]), basis[0]};
  for (const Triple& unit : basis) {
    const double value = bilinear(unit, products, unit);
    if (value > best.value) best = {value, unit};
  }
  return best;
}

}  // namespace weft::algorithms::centrality
