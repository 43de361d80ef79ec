#pragma once

#include <array>
#include <vector>

#include "base/vector.hpp"

namespace specvmm::galerkin {

/// A matrix on a 2-D grid, or on a line of one column, that couples each node to those at most two steps
/// away, counting both axes.
class Stencil {
 public:
  Stencil(int rows, int columns)
      : extent{rows, columns}, weights_(static_cast<std::size_t>(rows) * columns * (columns > 1 ? 25 : 5)) {}

  /// The weight of node (i + di, j + dj) in the equation of node (i, j).
  double& operator()(int i, int j, int di, int dj) { return weights_[index(i, j, di, dj)]; }
  double operator()(int i, int j, int di, int dj) const { return weights_[index(i, j, di, dj)]; }

  std::array<int, 2> extent;
  /// Along such an axis the last node is next to the first.
  std::array<bool, 2> is_periodic{};

  /// The index of node (i, j), or −1 if it is off the grid.
  [[nodiscard]] int node(int i, int j) const {
    if (is_periodic[0]) i = (i + extent[0]) % extent[0];
    if (is_periodic[1]) j = (j + extent[1]) % extent[1];
    return i < 0 || j < 0 || i >= extent[0] || j >= extent[1] ? -1 : i * extent[1] + j;
  }

 private:
  [[nodiscard]] std::size_t index(int i, int j, int di, int dj) const {
    if (extent[1] == 1) return static_cast<std::size_t>(i) * 5 + di + 2;
    return (static_cast<std::size_t>(i) * extent[1] + j) * 25 + (di + 2) * 5 + dj + 2;
  }
  Vector weights_;
};

/// The factorisation of a 2-D Stencil by nested dissection, without pivoting: O(n³) to make and O(n² log n)
/// to use. The grid's shape fixes the ordering and makes every front dense, so the work goes through the
/// tensor kernels.
class Dissection {
 public:
  explicit Dissection(const Stencil& stencil);

  /// In place.
  void solve(Span x);

 private:
  /// The nodes [first, last) along each axis.
  struct Region {
    std::array<int, 2> first;
    std::array<int, 2> last;
  };

  /// One step of the elimination. With A split into the nodes that it removes (1) and their neighbours (2):
  struct Front {
    /// The removed nodes, then their neighbours.
    std::vector<int> nodes;
    int removed = 0;
    /// [A₁₁⁻¹; A₂₁ A₁₁⁻¹] and −A₁₁⁻¹ A₁₂, column by column.
    Vector forward, backward;
  };

  /// Removes a region's nodes, and returns the transposed Schur complement on the last front's neighbours.
  Vector eliminate(const Stencil& stencil, const Region& region);
  void assemble(const Stencil& stencil, const Front& front, Vector& matrix) const;

  std::vector<Front> fronts_;
  /// Each node's place in the front being assembled, or −1.
  std::vector<int> place_;
  Vector in_, out_;
};

}  // namespace specvmm::galerkin
