#pragma once

#include <memory>
#include <optional>
#include "formula/tangent.hpp"
#include "geometry/box.hpp"
#include "geometry/plane_map.hpp"
#include "geometry/region.hpp"

namespace specvmm::geometry {

/// The image of the unit disc, annulus, cylinder or ball. Positions are polar or spherical coordinates (ρ,
/// θ/π, z or latitude/π) there; the plane is then mapped, and z scaled.
class Curved final : public Region {
 public:
  struct Shape {
    std::shared_ptr<const PlaneMap> plane;
    /// The radius of the hole in the unit disc, or 0.
    double hole = 0;
    /// The range of z, in 3-D.
    std::optional<Bounds> height{};
    bool is_ball = false;
  };

  explicit Curved(Shape shape);

  [[nodiscard]] const Shape& shape() const { return shape_; }
  /// ρ at a position along axis 0, and its derivative.
  [[nodiscard]] double radius(double s) const {
    return shape_.hole > 0 ? coordinate({shape_.hole, 1}, s) : s;
  }
  [[nodiscard]] double radial_scale() const { return shape_.hole > 0 ? (1 - shape_.hole) / 2 : 1; }

  /// The coordinates of the points of a box of positions.
  [[nodiscard]] std::array<formula::Tangent, 3> tangents(const std::array<Bounds, 3>& positions) const;

  [[nodiscard]] const std::vector<Bounds>& bounds() const override { return bounds_; }
  [[nodiscard]] Role role(int axis) const override;
  void place(std::size_t count, const std::array<double*, 3>& positions) const override;
  [[nodiscard]] ChartTaylor taylor(const Point& position) const override;
  [[nodiscard]] Location locate(const Point& point) const override;
  [[nodiscard]] std::array<Bounds, 3> enclose(const std::array<Bounds, 3>& positions) const override;
  [[nodiscard]] double length(int axis) const override;
  [[nodiscard]] bool is_convex() const override { return shape_.hole == 0 && shape_.plane->is_convex(); }
  [[nodiscard]] double detail_beyond(int angles) const override;

 private:
  /// The chart of the unit shape.
  [[nodiscard]] ChartTaylor unit_taylor(const Point& position) const;

  Shape shape_;
  std::vector<Bounds> bounds_;
};

/// For a region that is_curved().
inline const Curved& as_curved(const Region& region) { return dynamic_cast<const Curved&>(region); }

}  // namespace specvmm::geometry
