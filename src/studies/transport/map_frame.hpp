#pragma once

#include <vector>

#include "geometry/box.hpp"
#include "geometry/field.hpp"

namespace specvmm::studies {

inline double longest_side(const std::vector<Bounds>& box) { return geometry::Box(box).longest(); }

/// The coarsest grid of a plane region, with unknowns on its sides too.
spectral::Resolution open_resolution(const geometry::Region& region, Basis basis);

/// The two regions of a transport. Curved ones are taken as they are. For two boxes, centring them, and
/// scaling each axis by the square root of their ratio, makes them one box and keeps the map a gradient.
/// There it is x + ∇φ, and φ is called the displacement.
class MapFrame {
 public:
  MapFrame(const std::shared_ptr<const geometry::Region>& from,
           const std::shared_ptr<const geometry::Region>& onto);

  bool is_curved() const { return is_curved_; }
  /// Where the displacement is found, and the size of its image.
  const std::shared_ptr<const geometry::Region>& region() const { return region_; }
  double size() const { return longest_side(is_curved_ ? onto_ : common_); }

  [[nodiscard]] const std::vector<Bounds>& from() const { return from_; }
  [[nodiscard]] const std::vector<Bounds>& onto() const { return onto_; }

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
  /// The part of the potential that depends on one coordinate.
  double affine_part(int axis, double x) const;

  std::vector<Bounds> from_, onto_, common_;
  std::vector<double> stretch_;
  bool is_curved_;
  std::shared_ptr<const geometry::Region> region_;
};

}  // namespace specvmm::studies
