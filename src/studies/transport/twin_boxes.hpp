#pragma once

#include <vector>

#include "geometry/box.hpp"
#include "geometry/field.hpp"

namespace specvmm::studies {

/// The two boxes of a transport. Centring them, and scaling each axis by the square root of their ratio,
/// makes them one box and keeps the map a gradient. There it is x + ∇φ, and φ is called the displacement.
class TwinBoxes {
 public:
  TwinBoxes(std::vector<Bounds> from, std::vector<Bounds> onto);

  [[nodiscard]] const std::vector<Bounds>& from() const { return from_; }
  [[nodiscard]] const std::vector<Bounds>& onto() const { return onto_; }
  [[nodiscard]] const std::vector<Bounds>& common() const { return common_; }
  /// The ratio of the sides along each axis.
  [[nodiscard]] const std::vector<double>& stretch() const { return stretch_; }
  /// The most that a length in the common box grows by in the second box, and in the first.
  [[nodiscard]] double onto_scale() const;
  [[nodiscard]] double from_scale() const;

  /// The potential on the first box, with any constant. It is a polynomial along periodic axes too.
  [[nodiscard]] geometry::Field potential(const geometry::Field& displacement) const;
  /// What rounding that potential's values does to its gradient, as a length in the common box. The inverse
  /// map is evaluated on a finer grid, and suffers more.
  [[nodiscard]] double rounding(const spectral::Grid& solved, bool for_inverse) const;

 private:
  /// The part of the potential that depends on one coordinate, at the nodes.
  [[nodiscard]] std::vector<double> affine_part(const spectral::Grid& grid, int axis) const;

  std::vector<Bounds> from_, onto_, common_;
  std::vector<double> stretch_;
};

inline double longest_side(const std::vector<Bounds>& box) { return geometry::Box(box).longest(); }

}  // namespace specvmm::studies
