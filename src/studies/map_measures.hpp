/// What can be said about the gradient map of a convex potential.
#pragma once

#include <utility>

#include "spectral/field.hpp"

namespace specvmm::studies {

/// The size of a change to a map, and of the change that it makes to the inverse map, in their components.
struct MapChange {
  double direct = 0;
  double inverse = 0;
};

/// How far the map is from that of an earlier potential.
MapChange map_distance(const spectral::Field& potential, const spectral::Field& earlier);
/// The largest spectral tail of the map's components.
double map_tail(const spectral::Field& potential);

/// The least and the greatest eigenvalue of the Hessian in the box, between the nodes too.
std::pair<double, double> eigenvalue_range(const spectral::Field& potential);

/// ∫ |∇u − x|² ρ / ∫ ρ, for a density given on the cube [−1, 1]ᵈ.
double transport_cost(const spectral::Field& potential, const Function& density);

}  // namespace specvmm::studies
