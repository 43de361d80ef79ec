#pragma once

#include "galerkin/jets.hpp"
#include "galerkin/preconditioners/dissection.hpp"
#include "galerkin/preconditioners/fast_diagonalisation.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::galerkin {

/// coefficients − shift − viscosity · Δ², at the active nodes.
struct LinearOperator {
  /// ∂F/∂(each slot).
  const JetArrays& coefficients;
  double viscosity = 0;
  double shift = 0;
  /// The part of the coefficients that stands inside a divergence, if any does.
  const JetArrays* conductivity = nullptr;
  /// As Obstacles::pins, if there are any.
  const Vector* pins = nullptr;
  Robin robin{};
};

/// The Jacobian by three-point differences on the active nodes of a 1-D or 2-D grid, with its true
/// coefficients: a preconditioner that holds up where they degenerate.
Stencil difference_jacobian(const Mesh& mesh, const LinearOperator& jacobian, Condition condition);

}  // namespace specvmm::galerkin
