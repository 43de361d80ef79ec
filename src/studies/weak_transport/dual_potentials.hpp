#pragma once

#include <array>
#include <vector>

#include "base/vector.hpp"
#include "spectral/grid.hpp"

namespace specvmm::studies {

/// Two potentials on the nodes of the unit cube, with u(x) + v(y) ≥ ⟨x, y⟩ = Σ wₐ xₐ yₐ. Their multilinear
/// interpolants obey that too, so that no plan between two masses has a mean ⟨x, y⟩ above ∫u + ∫v. That bound
/// is lowered by the back-and-forth method of Jacobs and Léger, which needs no positive density.
class DualPotentials {
 public:
  /// Starts from the identity, on this many cells along each axis.
  DualPotentials(std::vector<double> weights, int cells);

  int cells() const { return cells_; }
  void double_cells();
  /// Descends for the two masses' weights at the nodes, and returns the bound.
  double descend(const std::array<Vector, 2>& masses);
  /// ∇u, as a point of the second cube.
  spectral::Point image(const spectral::Point& point) const;
  std::vector<spectral::Point> node_images() const;
  /// The same with u and v exchanged.
  DualPotentials reversed() const;
  /// u as the transform of v, on an ascending tensor grid that may reach beyond the cube.
  Vector extended(const spectral::Coordinates& lines) const;

 private:
  int dimension() const { return static_cast<int>(weights_.size()); }
  spectral::Shape shape() const;
  Vector legendre_transform(Vector values, const spectral::Coordinates& lines) const;
  /// At the nodes.
  Vector legendre_transform(Vector values) const;
  spectral::Point slope(const Vector& potential, std::size_t node, std::array<int, 3> index) const;
  /// Calls visit(node, its indices, weight) for the corners of the cell around a point.
  template <class Visit>
  void for_corners(const spectral::Point& point, const Visit& visit) const;
  /// Where a potential's gradient takes a mass.
  Vector pushed(const Vector& potential, const Vector& masses) const;

  std::vector<double> weights_;
  int cells_;
  Vector u_;
};

}  // namespace specvmm::studies
