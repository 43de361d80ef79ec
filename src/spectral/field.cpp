#include "spectral/field.hpp"

#include <algorithm>
#include <cmath>

#include "base/simd.hpp"

namespace specvmm::spectral {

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

Vector Field::sample(const Coordinates& coordinates, std::array<int, 3> derivative) const {
  std::vector<AxisOperator> operators;
  double factor = 1;
  for (int a = 0; a < grid_.dimension(); ++a) {
    std::vector<double> positions = coordinates[a];
    for (double& x : positions) x = grid_.position(a, x);
    operators.push_back(grid_.axis(a).evaluation(positions, derivative[a]).packed(Symmetry::none));
    factor *= std::pow(grid_.metric(a), derivative[a]);
  }
  Vector values = apply_each(operators, grid_.full(), values_.data());
  const double constant = derivative == std::array<int, 3>{} ? offset_ : 0;
  for (double& value : values) value = factor * value + constant;
  return values;
}

double Field::at(const std::vector<double>& point, std::array<int, 3> derivative) const {
  Coordinates coordinates;
  for (const double x : point) coordinates.push_back({x});
  return sample(coordinates, derivative)[0];
}

Field Field::on(const Grid& other) const {
  if (other.resolution() == grid_.resolution()) return {other, values_, offset_};
  std::vector<AxisOperator> operators;
  for (int a = 0; a < grid_.dimension(); ++a) {
    const bool repeats =
        a > 0 && &grid_.axis(a) == &grid_.axis(a - 1) && &other.axis(a) == &other.axis(a - 1);
    operators.push_back(repeats ? operators.back()
                                : grid_.axis(a).evaluation(other.axis(a).positions()).packed(Symmetry::even));
  }
  return {other, apply_each(operators, grid_.full(), values_.data()), offset_};
}

double integral(const Grid& grid, const Vector& values) {
  std::vector<AxisOperator> sums;
  double volume = 1;
  for (int a = 0; a < grid.dimension(); ++a) {
    sums.push_back(grid.axis(a).integral());
    volume /= grid.metric(a);
  }
  return volume * apply_each(sums, grid.full(), values.data())[0];
}

double l2_norm(const Field& field) {
  Vector squares = field.values();
  for (double& value : squares) value = std::pow(value + field.offset(), 2);
  return std::sqrt(integral(field.grid(), squares));
}

Vector difference(const Field& a, const Field& b) {
  Vector values(a.values().size());
  const double shift = a.offset() - b.offset();
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = a.values()[i] - b.values()[i] + shift;
  return values;
}

}  // namespace specvmm::spectral
