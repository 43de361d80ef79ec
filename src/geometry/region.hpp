#pragma once

#include <array>
#include <string>
#include <vector>

#include "spectral/grid.hpp"

namespace specvmm::geometry {

using spectral::Coordinates;
using spectral::Point;

/// A domain, as the image of the reference cube [−1, 1]ᵈ under a chart. A *position* is a place in the cube,
/// and a *point* its image. Studies work with positions, and so need not know the shape. Immutable.
class Region {
 public:
  virtual ~Region() = default;

  /// The least box that holds it.
  [[nodiscard]] virtual const std::vector<Bounds>& bounds() const = 0;
  /// Up to rounding. A point with the wrong number of coordinates is outside.
  [[nodiscard]] virtual bool contains(const std::vector<double>& point) const = 0;
  /// The chart, in place: one array of `count` numbers for each axis.
  virtual void place(std::size_t count, const std::array<double*, 3>& positions) const = 0;
  /// The typical length of the image of a reference axis.
  [[nodiscard]] virtual double length(int axis) const = 0;

  /// A physical derivative of the polynomial with these values at all nodes of a grid, on a tensor grid of
  /// points, the last axis fastest.
  [[nodiscard]] virtual Vector sample(const spectral::Grid& grid, const Vector& values,
                                      const Coordinates& points, std::array<int, 3> derivative) const = 0;
  /// That polynomial's integral.
  [[nodiscard]] virtual double integral(const spectral::Grid& grid, const Vector& values) const = 0;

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
