#include "geometry/field.hpp"

#include <algorithm>
#include <cmath>

#include "base/simd.hpp"
#include "spectral/zoom.hpp"

namespace specvmm::geometry {

namespace {

SPECVMM_VECTORISED double spread(ConstSpan values) {
  constexpr std::size_t lanes = 16;
  std::array<double, lanes> low{};
  low.fill(values.empty() ? 0 : values[0]);
  std::array<double, lanes> high = low;
  const auto take = [&](std::size_t lane, double value) {
    low[lane] = value < low[lane] ? value : low[lane];
    high[lane] = value > high[lane] ? value : high[lane];
  };
  std::size_t i = 0;
  for (; i + lanes <= values.size(); i += lanes) {
#pragma GCC unroll 1
    for (std::size_t lane = 0; lane < lanes; ++lane) take(lane, values[i + lane]);
  }
  for (; i < values.size(); ++i) take(0, values[i]);
  return std::ranges::max(high) - std::ranges::min(low);
}

}  // namespace

double Field::range() const { return spread(values_); }

Vector Field::at_positions(const Coordinates& positions) const {
  Vector values = mesh_.evaluate(values_, positions);
  for (double& value : values) value += offset_;
  return values;
}

Vector Field::sample(const Coordinates& points, std::array<int, 3> derivative) const {
  Vector values = region().sample(mesh_, values_, points, derivative);
  if (derivative != std::array<int, 3>{}) return values;
  for (double& value : values) value += offset_;
  return values;
}

double Field::at(const std::vector<double>& point, std::array<int, 3> derivative) const {
  Coordinates coordinates;
  for (const double x : point) coordinates.push_back({x});
  return sample(coordinates, derivative)[0];
}

Field Field::on(const Mesh& other) const { return {other, mesh_.interpolate(values_, other), offset_}; }

double l2_norm(const Field& field) {
  Vector squares = field.values();
  for (double& value : squares) value = std::pow(value + field.offset(), 2);
  return std::sqrt(field.region().integral(field.mesh(), squares));
}

Vector difference(const Field& a, const Field& b) {
  Vector values = b.mesh().interpolate(b.values(), a.mesh());
  const double shift = a.offset() - b.offset();
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = a.values()[i] - values[i] + shift;
  return values;
}

std::pair<double, double> extremes(const Field& field) {
  // The peak of a smooth function is within a hundredth of a window's spread of the best of its points.
  const double negligible = field.tail() * field.range();
  const auto extreme = [&](double sign) {
    const auto with_sign = [sign](Vector values) {
      scale(sign, values, values);
      return values;
    };
    const auto near = [&](const Coordinates& at) {
      return with_sign(field.mesh().evaluate(field.values(), at));
    };
    return field.offset() + sign * spectral::zoom_to_maximum(near, field.mesh().positions(),
                                                             with_sign(field.values()), 13, negligible);
  };
  return {extreme(-1), extreme(1)};
}

}  // namespace specvmm::geometry
