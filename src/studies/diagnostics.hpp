/// What can be said about a solution once it is found.
#pragma once

#include "galerkin/system.hpp"
#include "specvmm/solve.hpp"

namespace specvmm::studies {

/// The share of the nodes at which the system's last Jacobian is clearly not elliptic, among those at least
/// `margin` of the box's side away from the boundary. With ε < 0, elliptic means decreasing in the Hessian.
double non_elliptic_share(galerkin::System& system, double margin);

/// How fast errors grow where F diffuses backward, in the middle of the box, despite the fourth-order term.
/// 0 if they do not, and infinite if ε = 0.
double backward_growth_rate(galerkin::System& system);

/// The largest |u − g| on the boundary, between the nodes too.
double boundary_error(const spectral::Field& field, const formula::Formula& g,
                      const formula::Parameters& parameters);

/// The least and the greatest value.
std::pair<double, double> extremes(const spectral::Field& field);

/// Fills in the solution, its degree, its extremes and its error against the exact one.
void describe(const spectral::Field& field, const equations::Model& model,
              const formula::Parameters& parameters, Result& result);

}  // namespace specvmm::studies
