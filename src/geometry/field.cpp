#include "geometry/field.hpp"

#include <algorithm>
#include <cmath>

#include "base/simd.hpp"
#include "geometry/box.hpp"
#include "spectral/tabulate.hpp"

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

double range_with_level(ConstSpan values, double level) {
  return std::max(spread(values), 1e-3 * std::abs(level));
}

double Field::range() const { return range_with_level(values_, mesh_.is_anchored() ? 0 : offset_); }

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

int depth_index(double position) {
  const int last = std::tuple_size_v<DepthProfile> - 1;
  return std::abs(position) >= 1 ? last : std::clamp(-3 - std::ilogb(1 - std::abs(position)), 0, last);
}

DepthProfile by_depth(const spectral::Grid& grid, const Vector& values) {
  std::array<std::vector<int>, 3> depths{{{0}, {0}, {0}}};
  for (int a = 0; a < grid.dimension(); ++a) {
    std::vector<int>& along = depths[a + 3 - grid.dimension()];
    along.clear();
    for (const double s : grid.axis(a).positions()) along.push_back(depth_index(s));
  }
  DepthProfile largest{};
  const double* value = values.data();
  for (const int first : depths[0]) {
    for (const int second : depths[1]) {
      for (const int third : depths[2]) {
        double& entry = largest[std::max({first, second, third})];
        entry = std::max(entry, std::abs(*value++));
      }
    }
  }
  for (std::size_t k = 1; k < largest.size(); ++k) largest[k] = std::max(largest[k], largest[k - 1]);
  return largest;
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

// For a block of points the first axis is one matrix product, which is most of the work. That leaves each
// point a line or a plane of values, to be summed against its own weights.
void sample_scattered(const Field& field, const std::vector<ConstSpan>& points, std::array<int, 3> derivative,
                      Span values) {
  constexpr std::size_t block = 96;
  const Mesh& grid = field.mesh();
  const int dimension = grid.dimension();
  const std::size_t rest = grid.full().with(0, 1).size();
  const std::size_t line = grid.full().extent[dimension - 1];
  const double offset = derivative == std::array<int, 3>{} ? field.offset() : 0;
  double factor = 1;
  for (int a = 0; a < dimension; ++a) factor *= std::pow(grid.metric(a), derivative[a]);

  Vector partial(std::min(block, values.size()) * rest);
  std::vector<double> positions;
  std::array<spectral::Matrix, 3> weights;
  for (std::size_t first = 0; first < values.size(); first += block) {
    const int count = static_cast<int>(std::min(block, values.size() - first));
    for (int a = 0; a < dimension; ++a) {
      positions.clear();
      for (const double x : points[a].subspan(first, count))
        positions.push_back(position(field.region().bounds()[a], x));
      weights[a] = grid.axis(a).evaluation(positions, derivative[a]);
    }
    weights[0].packed(spectral::Symmetry::none).apply(grid.full(), 0, field.values().data(), partial.data());
    for (int i = 0; i < count; ++i) {
      double sum = dimension == 1 ? partial[i] : 0;
      for (std::size_t j = 0; j < rest / line; ++j) {
        const double along = dot({&partial[i * rest + j * line], line}, weights[dimension - 1].row(i));
        sum += dimension == 2 ? along : along * weights[1](i, static_cast<int>(j));
      }
      values[first + i] = factor * sum + offset;
    }
  }
}

}  // namespace specvmm::geometry
