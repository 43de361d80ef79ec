#pragma once

#include "data/datum.hpp"
#include "galerkin/jets.hpp"

namespace specvmm::galerkin {

/// G in u = offset + G + u₀: the discrete harmonic function with the values g − offset on the sides that have
/// them. A harmonic G keeps a rough g's oscillations near the boundary. Its derivatives are taken once, so
/// their rounding, which grows like N⁴, is the same in every residual and does not stall Newton's method. On
/// a graded mesh, whose Laplacian is too stiff to diagonalise, in 1-D and on a curved mesh, G is the Coons
/// patch.
struct Lifting {
  /// `slots` are the derivatives wanted. G is multiplied by `share`.
  Lifting(const Mesh& mesh, const std::vector<data::Datum>& g, const formula::Parameters& parameters,
          formula::Slots slots, Condition condition, double share = 1);

  double offset = 0;
  /// max g − min g. If it is 0, G is zero and the arrays are empty.
  double range = 0;
  /// G on all nodes.
  Vector values;
  /// At the active nodes. The value slot includes the offset.
  JetArrays jet;
  /// In a box, for each axis, on the two faces across it: the tangential Laplacian of g for `moment`, and
  /// ΔG − penalty · ∂G/∂n for `neumann`; on a free side, −Gₙₙ.
  std::array<Vector, 3> faces;
};

/// Multiplies the values on each of the two faces across an axis by factor(end).
template <class Factor>
void scale_ends(const Mesh& mesh, int axis, Span faces, const Factor& factor) {
  for (const int end : {0, 1}) {
    const double own = factor(end);
    spectral::Slice face{mesh.active().with(axis, 1)};
    face.first[axis] = end;
    if (own != 1)
      spectral::for_each_index(face, mesh.active().with(axis, 2),
                               [&](std::size_t, std::size_t j) { faces[j] *= own; });
  }
}

/// The transfinite interpolant of a field's boundary values, on all nodes.
Vector coons_patch(const Mesh& mesh, Vector full);

/// The active values of a field less those of the lifting of its boundary values.
Vector homogeneous_part(const Mesh& mesh, const Vector& full);

}  // namespace specvmm::galerkin
