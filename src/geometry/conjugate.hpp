#pragma once

#include <memory>

#include <bitset>
#include "base/shared_state.hpp"
#include "geometry/local_interpolant.hpp"

namespace specvmm::geometry {

/// The Legendre transform v*(y) = max (x·y − v(x)) of a convex field whose gradient maps its box onto
/// another, face to face. ∇v* is the inverse map. Each point is found by Newton's method, so that v* needs no
/// resolution of its own. Thread-safe.
class Conjugate {
 public:
  /// Along a `periodic` axis there are no faces: the two boxes agree, and v − x²/2 is periodic.
  Conjugate(std::shared_ptr<const Field> potential, std::vector<Bounds> image, std::bitset<3> periodic = {})
      : potential_(std::move(potential)), box_(std::move(image)), periodic_(periodic) {}

  [[nodiscard]] const std::vector<Bounds>& box() const { return box_; }
  std::bitset<3> periodic() const { return periodic_; }
  /// As Field::sample, for derivatives up to the second order.
  [[nodiscard]] Vector sample(const Coordinates& coordinates, std::array<int, 3> derivative) const;
  /// As geometry::sample_scattered.
  void sample_scattered(const std::vector<ConstSpan>& points, std::array<int, 3> derivative,
                        Span values) const;

 private:
  /// v, continued along the periodic axes.
  Taylor potential_at(const Point& x) const;
  /// The search starts from `near`, if that is given.
  [[nodiscard]] Taylor at(const Point& y, const Point* near = nullptr) const;
  struct Table {
    Coordinates coordinates;
    std::vector<Taylor> points;
  };
  [[nodiscard]] std::shared_ptr<const Table> table(const Coordinates& coordinates) const;

  std::shared_ptr<const Field> potential_;
  std::vector<Bounds> box_;
  std::bitset<3> periodic_;
  Lazy<LocalInterpolant> interpolant_;
  /// Callers ask for one derivative after another on the same grid.
  mutable std::shared_ptr<const Table> last_;
};

}  // namespace specvmm::geometry
