#pragma once

#include <array>

#include "spectral/grid.hpp"

namespace specvmm::spectral {

/// A function on a box: a constant plus the polynomial with the given values at all nodes of a grid.
/// Keeping the constant apart spares the derivatives its rounding.
class Field {
 public:
  Field(Grid grid, Vector values, double offset = 0)
      : grid_(std::move(grid)), values_(std::move(values)), offset_(offset) {}

  [[nodiscard]] const Grid& grid() const { return grid_; }
  /// Without the offset.
  [[nodiscard]] const Vector& values() const { return values_; }
  [[nodiscard]] double offset() const { return offset_; }
  /// The largest nodal value less the smallest.
  [[nodiscard]] double range() const;

  /// A derivative on a tensor grid of points in the box, the last axis fastest.
  [[nodiscard]] Vector sample(const Coordinates& coordinates, std::array<int, 3> derivative = {}) const;
  [[nodiscard]] double at(const std::vector<double>& point, std::array<int, 3> derivative = {}) const;
  /// Interpolated at the nodes of another grid. If that has another box, the field is stretched to fit.
  [[nodiscard]] Field on(const Grid& other) const;

 private:
  Grid grid_;
  Vector values_;
  double offset_;
};

/// The integral over the box of a function given at all nodes.
double integral(const Grid& grid, const Vector& values);
/// (∫ u²)^½, by quadrature at the nodes.
double l2_norm(const Field& field);

/// a − b at the nodes, which they share.
Vector difference(const Field& a, const Field& b);

}  // namespace specvmm::spectral
