#pragma once

#include "formula/jet.hpp"
#include "geometry/region.hpp"

namespace specvmm::geometry {

using JetArrays = std::array<Vector, formula::slot_count>;

/// The orthonormal directions that second derivatives are taken in.
enum class Frame {
  cartesian,
  /// The first is across the radius's level sets. That keeps the rounding of a huge uₙₙ out of the other
  /// entries, but suits only an equation that rotations leave alone.
  turned,
};

/// Some nodes of a grid in a curved region, with the chain rule there. Immutable and thread-safe.
class Patch {
 public:
  /// With `is_collocated` they are the active nodes, at the positions where the equation is taken.
  Patch(const spectral::Grid& grid, const Region& region, const spectral::Slice& nodes,
        bool is_collocated = false, Frame frame = Frame::cartesian);

  /// Among all nodes.
  [[nodiscard]] const spectral::Slice& nodes() const { return nodes_; }
  [[nodiscard]] std::size_t size() const { return nodes_.shape.size(); }
  /// ∂sₐ/∂xᵢ, for the position s and the point x.
  [[nodiscard]] const Vector& gradient(int a, int i) const { return gradients_[a][i]; }
  /// The same in the Hessian's frame.
  [[nodiscard]] const Vector& framed(int a, int i) const {
    return turned_[0][0].empty() ? gradients_[a][i] : turned_[a][i];
  }
  /// |∇sₐ| at one node.
  [[nodiscard]] double steepness(int a, std::size_t node) const;
  /// Of ∂x/∂s. Its sign differs between the covers.
  [[nodiscard]] const Vector& determinant() const { return determinant_; }

  /// The physical derivatives, up to an order, of the function with these values at all nodes.
  void differentiate(const double* full, int order, JetArrays& jet) const;

 private:
  void turn();

  int dimension_;
  spectral::Shape full_;
  spectral::Slice nodes_;
  /// Along axis 0 they give only the rows that are wanted.
  std::array<spectral::Derivatives, 3> derivatives_;
  std::array<std::array<Vector, 3>, 3> gradients_, turned_;
  /// For each pair of axes, ∂²x/∂sₐ∂s_b.
  std::array<std::array<Vector, 3>, 6> bends_;
  Vector determinant_;
};

}  // namespace specvmm::geometry
