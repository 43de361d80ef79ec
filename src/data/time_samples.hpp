/// What a caller's function does in time. It has no bounds to go by, so it is sampled, and what falls between
/// the samples is missed.
#pragma once

#include <vector>

#include "geometry/region.hpp"

namespace specvmm::data {

struct TimeSamples {
  /// Between two of these, in no order, the samples are smooth.
  std::vector<double> times;
  /// The shortest intervals in which it jumps at some point, in order.
  std::vector<Bounds> jumps;
};

/// On a piece of a region, from t = 0 to `end`.
TimeSamples sample_in_time(const TimeFunction& function, const geometry::Region& region,
                           const geometry::Piece& piece, double end);

}  // namespace specvmm::data
