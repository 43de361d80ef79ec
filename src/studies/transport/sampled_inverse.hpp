#pragma once

#include "geometry/field.hpp"

namespace specvmm::studies {

/// The Legendre transform of a potential in the plane, as a polynomial on the region that its gradient fills.
struct SampledInverse {
  geometry::Field potential;
  /// How far its gradient is from the points that the first gradient takes to its nodes, and to some
  /// places between them.
  double error = 0;
};

/// Raises the degree until the error is within the tolerance, or falls no more, or the grid has `most_nodes`.
SampledInverse sample_inverse(const geometry::Field& potential,
                              const std::shared_ptr<const geometry::Region>& onto, double tolerance,
                              double most_nodes);

}  // namespace specvmm::studies
