#pragma once

#include <array>
#include <span>

namespace specvmm::spectral {

/// From the polynomials' variable t to the position s, both in [−1, 1]. It packs nodes in one of three ways.
struct AxisMap {
  /// s = sin(q t)/sin(q) suits layers at the ends. 0 is the identity, and q < π/2.
  double q = 0;
  /// A *graded* map suits singularities at the ends. It is the polynomial whose distance from each end is
  /// this power of t's.
  std::array<int, 2> power{1, 1};
  /// A *focused* map, s = focus + width · sinh(a t + b), suits a singularity inside. It has a width above 0.
  double focus = 0;
  double width = 0;

  [[nodiscard]] bool is_graded() const { return power[0] > 1 || power[1] > 1; }
  [[nodiscard]] bool is_symmetric() const { return power[0] == power[1] && focus == 0; }
  [[nodiscard]] double position(double t) const;
  void positions(std::span<const double> t, double* s) const;
  /// s′, which vanishes at a graded end.
  [[nodiscard]] double slope(double t) const;
  /// s″/s′.
  [[nodiscard]] double bend(double t) const;
  /// The inverse of position().
  [[nodiscard]] double variable(double s) const;
  /// The product of the distances in s to the graded ends, without the rounding of s.
  [[nodiscard]] double clearance(double t) const;
  bool operator==(const AxisMap&) const = default;
};

}  // namespace specvmm::spectral
