#pragma once

#include <array>
#include <cmath>
#include "specvmm/problem.hpp"

namespace specvmm::formula {

/// Affine arithmetic: a quantity in a cell is middle + Σ slopeₐ δₐ, within ± rest, where each δₐ runs from −1
/// to 1. Unlike bounds, sums and products of these keep what cancels to first order.
struct Tangent {
  double middle = 0;
  std::array<double, 3> slope{};
  double rest = 0;

  [[nodiscard]] static Tangent within(Bounds a) {
    return {(a.lower + a.upper) / 2, {}, (a.upper - a.lower) / 2};
  }
  [[nodiscard]] double reach() const {
    return std::abs(slope[0]) + std::abs(slope[1]) + std::abs(slope[2]) + rest;
  }
};

/// p a + q b.
inline Tangent sum(double p, const Tangent& a, double q, const Tangent& b) {
  Tangent all{p * a.middle + q * b.middle, {}, std::abs(p) * a.rest + std::abs(q) * b.rest};
  for (int k = 0; k < 3; ++k) all.slope[k] = p * a.slope[k] + q * b.slope[k];
  return all;
}

inline Tangent product(const Tangent& a, const Tangent& b) {
  Tangent all = sum(b.middle, a, a.middle, b);
  all.middle = a.middle * b.middle;
  all.rest += a.reach() * b.reach();
  return all;
}

}  // namespace specvmm::formula
