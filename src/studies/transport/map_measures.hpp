/// What can be said about the gradient map of a convex potential.
#pragma once

#include <utility>

#include "geometry/field.hpp"

namespace specvmm::studies {

/// The largest difference between the gradients' components, at the first field's nodes.
double map_distance(const geometry::Field& field, const geometry::Field& other);
/// The same for the inverses of x + ∇φ, to first order, at the first field's interior nodes.
double inverse_map_distance(const geometry::Field& field, const geometry::Field& other);

/// The largest spectral tail of the gradient's components.
double map_tail(const geometry::Field& field);

/// The least and the greatest eigenvalue of a diagonal matrix plus the field's Hessian, between the nodes
/// too. A box's corners are left out, to this share of each side.
std::pair<double, double> eigenvalue_range(const geometry::Field& field, const std::vector<double>& diagonal,
                                           double corner = 0);

/// ∫ |∇u − x|² ρ / ∫ ρ, for a density given on the cube [−1, 1]ᵈ.
double transport_cost(const geometry::Field& potential, const Function& density);

}  // namespace specvmm::studies
