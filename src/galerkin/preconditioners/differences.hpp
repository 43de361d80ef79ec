#pragma once

#include "galerkin/jets.hpp"
#include "galerkin/preconditioners/dissection.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::galerkin {

/// The Jacobian by three-point differences on the interior nodes of a 2-D grid, with its true coefficients:
/// a preconditioner that holds up where they degenerate. `coefficients` are ∂F/∂(each slot).
Stencil difference_jacobian(const Mesh& mesh, const JetArrays& coefficients, Condition condition,
                            double viscosity, double shift);

}  // namespace specvmm::galerkin
