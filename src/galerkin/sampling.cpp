#include "galerkin/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "spectral/tabulate.hpp"

namespace specvmm::galerkin {

std::string describe(const Point& point, int dimension) {
  return fmt::format("({:.6g})", fmt::join(point.begin(), point.begin() + dimension, ", "));
}

Point point_at(const spectral::Coordinates& coordinates, std::size_t index) {
  Point point{};
  for (std::size_t a = coordinates.size(); a-- > 0;) {
    point[a] = coordinates[a][index % coordinates[a].size()];
    index /= coordinates[a].size();
  }
  return point;
}

double BoxFunction::limit(const Point& point) const {
  constexpr std::array<double, 2> distances{1e-13, 1e-15};
  constexpr Point skew{1, 0.7, 0.4};
  std::array<std::array<double, 2>, 3> near{};
  for (std::size_t a = 0; a < box_.size(); ++a) {
    const auto [lower, upper] = box_[a];
    const double inward =
        (point[a] - lower < upper - point[a] ? 1 : -1) * std::max(upper - lower, std::abs(point[a]));
    for (int k = 0; k < 2; ++k) near[a][k] = point[a] + skew[a] * distances[k] * inward;
  }
  std::array<double, 2> values{};
  formula_.evaluate(parameters_, 2, {near[0].data(), near[1].data(), near[2].data()}, values.data());
  return std::abs(values[0] - values[1]) <= 1e-5 * (1 + std::abs(values[0])) ? values[1] : std::nan("");
}

void BoxFunction::evaluate(std::size_t count, const formula::Points& points, double* values) const {
  formula_.evaluate(parameters_, count, points, values);
  if (!std::isnan(max_abs({values, count}))) return;
  for (std::size_t i = 0; i < count; ++i) {
    if (std::isnan(values[i]))
      values[i] = limit({points[0][i], points[1][i], box_.size() == 3 ? points[2][i] : 0});
  }
}

double BoxFunction::operator()(const Point& point) const {
  double value = 0;
  evaluate(1, {point.data(), &point[1], &point[2]}, &value);
  return value;
}

Vector BoxFunction::sample(const spectral::Coordinates& coordinates) const {
  if (!formula_.uses_position())
    return Vector(spectral::shape_of(coordinates).size(), formula_.value(parameters_));
  return spectral::tabulate(std::bind_front(&BoxFunction::evaluate, this), coordinates);
}

}  // namespace specvmm::galerkin
