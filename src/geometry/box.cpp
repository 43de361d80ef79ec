#include "geometry/box.hpp"

#include <algorithm>
#include <cmath>

namespace specvmm::geometry {

bool contains(const Bounds& bounds, double x) {
  const auto [lower, upper] = bounds;
  const double slack = 1e-12 * (upper - lower) + 4e-16 * std::max(std::abs(lower), std::abs(upper));
  return x >= lower - slack && x <= upper + slack;
}

bool Box::contains(const std::vector<double>& point) const {
  return std::ranges::equal(sides_, point, geometry::contains);
}

void Box::place(std::size_t count, const std::array<double*, 3>& positions) const {
  for (int a = 0; a < dimension(); ++a) {
    const Bounds side = sides_[a];
    for (double& value : Span(positions[a], count)) value = coordinate(side, value);
  }
}

Coordinates Box::points(Coordinates positions) const {
  for (int a = 0; a < dimension(); ++a) {
    for (double& value : positions[a]) value = coordinate(sides_[a], value);
  }
  return positions;
}

Vector Box::sample(const spectral::Grid& grid, const Vector& values, const Coordinates& points,
                   std::array<int, 3> derivative) const {
  Coordinates positions = points;
  double factor = 1;
  for (int a = 0; a < dimension(); ++a) {
    for (double& value : positions[a]) value = position(sides_[a], value);
    factor *= std::pow(2 / length(a), derivative[a]);
  }
  Vector samples = grid.evaluate(values, positions, derivative);
  scale(factor, samples, samples);
  return samples;
}

double Box::integral(const spectral::Grid& grid, const Vector& values) const {
  double volume = 1;
  for (int a = 0; a < dimension(); ++a) volume *= length(a) / 2;
  return volume * grid.integral(values);
}

}  // namespace specvmm::geometry
