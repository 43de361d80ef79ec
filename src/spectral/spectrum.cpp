#include "spectral/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace specvmm::spectral {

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

std::vector<double> tails(const Field& field) {
  const Grid& grid = field.grid();
  std::vector<double> sums;
  for (int a = 0; a < grid.dimension(); ++a) {
    const AxisOperator& transform = grid.axis(a).to_tail();
    const Shape shape = grid.full().with(a, transform.rows());
    Vector coefficients(shape.size());
    transform.apply(grid.full(), a, field.values().data(), coefficients.data());
    const std::vector<double> sizes = profile(shape, a, coefficients);
    sums.push_back(std::accumulate(sizes.begin(), sizes.end(), 0.0));
  }
  return sums;
}

}  // namespace specvmm::spectral
