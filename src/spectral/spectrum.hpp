/// How well a field is resolved.
#pragma once

#include <algorithm>
#include <vector>

#include "spectral/field.hpp"

namespace specvmm::spectral {

/// The size of a field's tail along one axis (Axis::to_tail), near the ends of that axis and in between,
/// relative to the field's range.
struct Tail {
  double ends = 0;
  double middle = 0;

  [[nodiscard]] double size() const { return std::max(ends, middle); }
};

/// One for each axis.
std::vector<Tail> tails(const Field& field);
double largest(const std::vector<Tail>& tails);

}  // namespace specvmm::spectral
