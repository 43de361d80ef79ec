#pragma once

#include <algorithm>
#include <cmath>
#include <span>

namespace specvmm::spectral {

/// s = sin(q t)/sin(q), from the polynomials' variable t to the position s, both in [−1, 1].
/// It packs nodes towards the ends; q = 0 is the identity, and q < π/2.
struct AxisMap {
  double q = 0;

  [[nodiscard]] double position(double t) const { return q == 0 ? t : std::sin(q * t) / std::sin(q); }
  void positions(std::span<const double> t, double* s) const {
    if (q == 0) {
      std::ranges::copy(t, s);
      return;
    }
    const double end = std::sin(q);
    for (const double value : t) *s++ = std::sin(q * value) / end;
  }
  [[nodiscard]] double slope(double t) const { return q == 0 ? 1 : q * std::cos(q * t) / std::sin(q); }
  [[nodiscard]] double variable(double s) const {
    if (q == 0 || std::abs(s) >= 1) return std::clamp(s, -1.0, 1.0);
    return std::asin(s * std::sin(q)) / q;
  }
  bool operator==(const AxisMap&) const = default;
};

}  // namespace specvmm::spectral
