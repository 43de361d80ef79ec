/// How well a field is resolved.
#pragma once

#include <algorithm>
#include <vector>

#include "spectral/grid.hpp"

namespace specvmm::spectral {

/// The size of a field's tail along one axis (Axis::to_tail), near the ends of that axis and in between,
/// relative to the field's range.
struct Tail {
  double ends = 0;
  double middle = 0;

  [[nodiscard]] double size() const { return std::max(ends, middle); }
};

/// One for each axis, for the polynomial with these values at all nodes and this range.
std::vector<Tail> tails(const Grid& grid, const Vector& values, double range);
double largest(const std::vector<Tail>& tails);

}  // namespace specvmm::spectral
