/// The eigenvalues of Hessians, and of the coefficients that multiply them.
#pragma once

#include <array>
#include <functional>

#include "equations/model.hpp"
#include "galerkin/discretisation.hpp"

namespace specvmm::studies {

/// The least and the greatest eigenvalue of many symmetric matrices, whose entries come an array at a time.
std::array<Vector, 2> outer_eigenvalues(int dimension, const std::function<Vector(int a, int b)>& entry);

/// The share of the nodes at which the system's last Jacobian is clearly not elliptic, among those at least
/// `margin` of the domain away from the boundary. With ε < 0, elliptic means decreasing in the Hessian.
double non_elliptic_share(galerkin::Discretisation& system, double margin);

/// How fast errors grow where F diffuses backward, in the middle of the domain, despite the fourth-order
/// term. 0 if they do not, and infinite if ε = 0.
double backward_growth_rate(galerkin::Discretisation& system);

/// Whether F at ε = 0 has no other solution than the one that it was last evaluated at, as far as that can be
/// told: it cannot grow with u, and it is in divergence form or diffuses in every direction.
bool is_only_solution(const equations::Model& model, galerkin::Discretisation& system);

/// Throws InvalidInput if the last Jacobian clearly diffuses across a free side, or flows in through it.
void check_free_sides(const equations::Model& model, galerkin::Discretisation& system);

/// Whether the model's diffusivity is negative somewhere, even if the field is wrong by `error`.
bool diffuses_backward(const equations::Model& model, const geometry::Field& field, double t, double error);

}  // namespace specvmm::studies
