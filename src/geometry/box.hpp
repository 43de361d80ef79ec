#pragma once

#include <memory>

#include "geometry/region.hpp"

namespace specvmm::geometry {

/// The coordinate of the position s in [−1, 1], exact at both ends.
inline double coordinate(const Bounds& bounds, double s) {
  const double half = (bounds.upper - bounds.lower) / 2;
  return s < 0 ? bounds.lower + half * (1 + s) : bounds.upper - half * (1 - s);
}
/// The inverse.
inline double position(const Bounds& bounds, double x) {
  return ((x - bounds.lower) - (bounds.upper - x)) / (bounds.upper - bounds.lower);
}
/// Whether x lies within the bounds, up to rounding.
bool contains(const Bounds& bounds, double x);

/// A product of intervals. Its chart scales each axis by itself, so tensor grids of positions are tensor
/// grids of points, and every operator acts along one axis at a time.
class Box final : public Region {
 public:
  explicit Box(std::vector<Bounds> sides) : sides_(std::move(sides)) {}

  [[nodiscard]] const std::vector<Bounds>& bounds() const override { return sides_; }
  [[nodiscard]] Role role(int /*axis*/) const override { return Role::line; }
  [[nodiscard]] ChartTaylor taylor(const Point& position) const override;
  [[nodiscard]] Location locate(const Point& point) const override;
  [[nodiscard]] std::array<Bounds, 3> enclose(const std::array<Bounds, 3>& positions) const override;
  void place(std::size_t count, const std::array<double*, 3>& positions) const override;
  [[nodiscard]] double length(int axis) const override { return sides_[axis].upper - sides_[axis].lower; }

  /// The tensor grid of points at these positions.
  [[nodiscard]] Coordinates lines(Coordinates positions) const;

 private:
  std::vector<Bounds> sides_;
};

inline std::shared_ptr<const Box> make_box(std::vector<Bounds> sides) {
  return std::make_shared<const Box>(std::move(sides));
}

}  // namespace specvmm::geometry
