#include "data/region_function.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "spectral/tabulate.hpp"

namespace specvmm::data {

double RegionFunction::limit(const Point& position) const {
  constexpr std::array<double, 2> distances{1e-13, 1e-15};
  constexpr Point skew{1, 0.7, 0.4};
  const Point point = region_.point(position);
  // A small step inward in the positions gives the direction.
  constexpr double step = 1e-3;
  Point moved = position;
  for (int a = 0; a < 3; ++a) moved[a] += (position[a] < 0 ? 2 : -2) * step * skew[a];
  moved = region_.point(moved);
  std::array<std::array<double, 2>, 3> near{};
  for (int a = 0; a < region_.dimension(); ++a) {
    const double size =
        region_.is_straight(a) ? std::abs(point[a]) / region_.length(a) : max_abs(point) / region_.shortest();
    const double inward = (moved[a] - point[a]) / step * std::max(1.0, size);
    for (int k = 0; k < 2; ++k) near[a][k] = point[a] + distances[k] * inward;
  }
  std::array<double, 2> values{};
  formula_.evaluate(parameters_, 2, {near[0].data(), near[1].data(), near[2].data()}, values.data());
  return std::abs(values[0] - values[1]) <= 1e-5 * (1 + std::abs(values[0])) ? values[1] : std::nan("");
}

void RegionFunction::evaluate(std::size_t count, const formula::Points& positions, double* values) const {
  constexpr std::size_t block = 512;
  if (formula_.has_externals() || ++calls_ % 64 == 0) deadline_.check();
  const int dimension = region_.dimension();
  std::array<std::array<double, block>, 3> x;
  const std::array points{x[0].data(), dimension > 1 ? x[1].data() : nullptr,
                          dimension == 3 ? x[2].data() : nullptr};
  for (std::size_t first = 0; first < count; first += block) {
    const std::size_t length = std::min(block, count - first);
    for (int a = 0; a < dimension; ++a) std::copy_n(positions[a] + first, length, points[a]);
    region_.place(length, points);
    formula_.evaluate(parameters_, length, {points[0], points[1], points[2]}, values + first);
  }
  if (!std::isnan(max_abs({values, count}))) return;
  for (std::size_t i = 0; i < count; ++i) {
    if (std::isnan(values[i]))
      values[i] =
          limit({positions[0][i], dimension > 1 ? positions[1][i] : 0, dimension == 3 ? positions[2][i] : 0});
  }
}

double RegionFunction::operator()(const Point& position) const {
  double value = 0;
  evaluate(1, {position.data(), &position[1], &position[2]}, &value);
  return value;
}

Vector RegionFunction::sample(const Coordinates& positions) const {
  if (!formula_.uses_position())
    return Vector(spectral::shape_of(positions).size(), formula_.value(parameters_));
  return spectral::tabulate(std::bind_front(&RegionFunction::evaluate, this), positions);
}

}  // namespace specvmm::data
