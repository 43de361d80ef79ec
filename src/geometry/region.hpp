#pragma once

#include <array>
#include <string>
#include <vector>

#include "spectral/grid.hpp"

namespace specvmm::geometry {

using spectral::Coordinates;
using spectral::Point;

using spectral::Role;

/// A chart near one position.
struct ChartTaylor {
  Point point{};
  /// By each axis.
  std::array<Point, 3> first{};
  /// By two axes, in the order of the Hessian's slots.
  std::array<Point, 6> second{};

  /// The gradient of each position, and the determinant of `first`.
  [[nodiscard]] std::pair<std::array<Point, 3>, double> inverse(int dimension) const;
};

/// Where a point is, or else a place on the boundary near it.
struct Location {
  Point position{};
  /// Up to rounding.
  bool is_inside = false;
};

/// A domain, as the image of the reference cube [−1, 1]ᵈ under a chart. A *position* is a place in the cube,
/// and a *point* its image. Studies work with positions, and so need not know the shape. Immutable.
class Region {
 public:
  virtual ~Region() = default;

  /// The least box that holds it.
  [[nodiscard]] virtual const std::vector<Bounds>& bounds() const = 0;
  [[nodiscard]] virtual Role role(int axis) const = 0;
  /// The chart, in place: one array of `count` numbers for each axis.
  virtual void place(std::size_t count, const std::array<double*, 3>& positions) const = 0;
  [[nodiscard]] virtual ChartTaylor taylor(const Point& position) const = 0;
  /// Its inverse.
  [[nodiscard]] virtual Location locate(const Point& point) const = 0;
  /// A box that holds the points of a box of positions.
  [[nodiscard]] virtual std::array<Bounds, 3> enclose(const std::array<Bounds, 3>& positions) const = 0;
  /// The typical width of the region along a reference axis.
  [[nodiscard]] virtual double length(int axis) const = 0;
  [[nodiscard]] virtual bool is_convex() const { return true; }
  /// What the boundary does between this many even angles, relative to its size.
  [[nodiscard]] virtual double detail_beyond(int /*angles*/) const { return 0; }

  /// Whether it has an angle, which is then axis 1.
  [[nodiscard]] bool is_curved() const { return dimension() > 1 && role(1) == Role::angle; }
  /// That of the disc or the ball that it is made from.
  [[nodiscard]] int round_dimension() const { return role(2) == Role::latitude ? 3 : 2; }
  /// Whether the axis's position depends on that coordinate alone, and linearly.
  [[nodiscard]] bool is_straight(int axis) const { return !is_curved() || role(axis) == Role::height; }
  /// A point with the wrong number of coordinates is outside.
  [[nodiscard]] bool contains(const std::vector<double>& point) const;
  /// The points of a tensor grid of positions, the last axis fastest: one array for each coordinate.
  [[nodiscard]] std::vector<Vector> points(const Coordinates& positions) const;
  /// The unit vector across the side at one end of an axis, pointing out.
  [[nodiscard]] Point normal(const Point& position, int axis, int end) const;
  /// How far a position is from the nearest end of an axis that is no angle, as a share of that axis.
  [[nodiscard]] double depth(const Point& position) const;
  /// The least number of angles that leave out no more of the boundary than this.
  [[nodiscard]] int angles_for(double detail) const;
  [[nodiscard]] int dimension() const { return static_cast<int>(bounds().size()); }
  [[nodiscard]] Point point(Point position) const;
  /// The point at a position, for messages: "(0, 0.5)".
  [[nodiscard]] std::string describe(const Point& position) const;
  /// Of the axes' lengths.
  [[nodiscard]] double shortest() const;
  [[nodiscard]] double longest() const;
};

/// The inside of the cube, or one of its faces, edges or corners. For each axis: −1 or +1 where the piece
/// lies at that end, and 0 where it runs along the axis.
using Piece = std::array<int, 3>;
/// The face at one end of an axis.
inline Piece face_of(int axis, int end) {
  Piece face{};
  face[axis] = 2 * end - 1;
  return face;
}

/// The pieces at which between `fewest` and `most` positions are fixed.
std::vector<Piece> pieces(int dimension, int fewest, int most);

}  // namespace specvmm::geometry
