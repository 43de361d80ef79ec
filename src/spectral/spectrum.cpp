#include "spectral/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace specvmm::spectral {
namespace {

/// For each index along an axis, the largest magnitude over the other axes.
std::vector<double> profile(const Shape& shape, int axis, const Vector& values) {
  std::size_t inner = 1;
  for (int a = axis + 1; a < 3; ++a) inner *= shape.extent[a];
  std::vector<double> largest(shape.extent[axis]);
  for (const double* next = values.data(); next < values.data() + values.size();) {
    for (double& value : largest) {
      value = std::max(value, inner == 1 ? std::abs(*next) : max_abs({next, inner}));
      next += inner;
    }
  }
  return largest;
}

}  // namespace

std::vector<Tail> tails(const Grid& grid, const Vector& values, double range) {
  std::vector<Tail> all(grid.dimension());
  if (range == 0) return all;
  Vector tail(values.size());
  for (int a = 0; a < grid.dimension(); ++a) {
    grid.axis(a).to_tail().apply(grid.full(), a, values.data(), tail.data());
    const std::vector<double> sizes = profile(grid.full(), a, tail);
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      double& part = std::min(i, sizes.size() - 1 - i) <= sizes.size() / 5 ? all[a].ends : all[a].middle;
      part = std::max(part, sizes[i] / range);
    }
  }
  return all;
}

double largest(const std::vector<Tail>& tails) { return std::ranges::max(tails, {}, &Tail::size).size(); }

}  // namespace specvmm::spectral
