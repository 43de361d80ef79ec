#pragma once

#include <optional>

#include "geometry/field.hpp"
#include "solvers/job.hpp"
#include "studies/weak_transport/histogram.hpp"

namespace specvmm::studies {

/// An optimal map that may jump, and is undetermined where there is no mass.
struct WeakMap {
  /// On the two boxes: blurred over a few cells, and so convex polynomials, but for a faint ripple.
  geometry::Field potential, inverse;
  /// The distance of the potential's gradient from the optimal map, averaged over the mass.
  double weighted_error = INFINITY;
  /// Encloses the squared Wasserstein distance: from below by dual potentials, and from above by a plan.
  Bounds cost{};
};

/// Refines an even grid until the map and the cost meet the job's tolerance, or the grid is the finest. The
/// densities may vanish and jump. None if the deadline comes before the first grid is done.
std::optional<WeakMap> find_weak_map(solvers::Job& job, const PosedDensity& source,
                                     const PosedDensity& target);

}  // namespace specvmm::studies
