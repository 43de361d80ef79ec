/// Measures of a plane region without a hole.
#pragma once

#include "geometry/region.hpp"

namespace specvmm::geometry {

/// Of a uniform mass.
struct Moments {
  Point mean{};
  /// In the order xx, xy, yy.
  std::array<double, 3> covariance{};
};

/// To a few digits.
Moments moments_of(const Region& region);

/// The factor by which a convex region must grow about its centre for its boundary to meet a point.
struct Gauge {
  double value = 0;
  Point slope{};
};

/// For a curved region.
Gauge gauge_at(const Region& region, const Point& point);

}  // namespace specvmm::geometry
