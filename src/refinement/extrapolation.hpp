#pragma once

#include <cmath>
#include <vector>

#include "base/vector.hpp"

namespace specvmm::refinement {

/// What the changes of a sequence say about its limit.
struct Extrapolation {
  /// The limit is taken to be the last term plus `factor` times the last change.
  double factor = 0;
  /// The ratio of the last change to the one before, if the factor is not 0.
  double ratio = 0;
  double error = INFINITY;
};

/// `changes` are the last few differences of successive terms, oldest first, on common points. `weights` say
/// how much each point counts in measuring their ratio. Changes below `noise` mean nothing.
Extrapolation extrapolate(const std::vector<Vector>& changes, const Vector& weights, double noise);

}  // namespace specvmm::refinement
