/// Data is smooth if a Chebyshev interpolant of moderate degree matches it on a much denser grid.
#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <vector>

#include "base/lazy.hpp"
#include "data/projection.hpp"
#include "spectral/axis_operator.hpp"

namespace specvmm::data {
namespace {

using Point = std::array<double, 3>;
using Axes = std::array<std::vector<double>, 3>;

constexpr double rounding = std::numeric_limits<double>::epsilon();

/// Interpolation on first-kind Chebyshev points.
struct Interpolation {
  Axes nodes;
  spectral::AxisOperator to_coefficients;
  std::array<spectral::AxisOperator, 3> to_dense;
};

/// All that depends on the dimension alone.
struct Grids {
  Axes dense;
  std::array<Lazy<Interpolation>, 2> ladder{};
};

/// Nearly even spacing, with offsets from the golden ratio so that no period or diagonal can hide.
std::vector<double> irregular_points(int count, int axis) {
  std::vector<double> points(count);
  for (int i = 0; i < count; ++i) {
    const double offset = std::fmod((i + 1) * std::numbers::phi + axis * std::numbers::sqrt2, 1.0);
    points[i] = 2 * (i + 0.35 + 0.3 * offset) / count - 1;
  }
  return points;
}

/// A[i][k] = Tₖ(points[i]).
spectral::AxisOperator evaluation(const std::vector<double>& points, int count) {
  Vector entries(points.size() * count);
  for (std::size_t i = 0; i < points.size(); ++i) {
    double* row = &entries[i * count];
    row[0] = 1;
    row[1] = points[i];
    for (int k = 2; k < count; ++k) row[k] = 2 * points[i] * row[k - 1] - row[k - 2];
  }
  return {static_cast<int>(points.size()), count, entries, spectral::Symmetry::none};
}

/// cₖ = (2 − δₖ₀)/n Σⱼ f(cos θⱼ) cos kθⱼ, with θⱼ = π (2j + 1)/2n.
Interpolation make_interpolation(int dimension, int count, const Axes& dense) {
  std::vector<double> cosines(std::size_t{4} * count);
  for (int m = 0; m < 4 * count; ++m) cosines[m] = std::cos(std::numbers::pi * m / (2 * count));
  Vector entries;
  for (int k = 0; k < count; ++k) {
    for (int j = 0; j < count; ++j)
      entries.push_back((k == 0 ? 1 : 2) * cosines[k * (2 * j + 1) % (4 * count)] / count);
  }
  Interpolation result;
  result.to_coefficients = spectral::AxisOperator(count, count, entries, spectral::Symmetry::none);
  for (int axis = 0; axis < dimension; ++axis) {
    for (int j = 0; j < count; ++j) result.nodes[axis].push_back(cosines[2 * j + 1]);
    result.to_dense[axis] = evaluation(dense[axis], count);
  }
  return result;
}

template <int dimension>
const Grids& grids_of() {
  static const Grids grids{[] {
    Axes dense;
    const int dense_count = std::array{1000, 160, 64}[dimension - 1];
    for (int axis = 0; axis < dimension; ++axis) dense[axis] = irregular_points(dense_count, axis);
    return dense;
  }()};
  return grids;
}

/// Values on a tensor grid.
struct Table {
  spectral::Shape shape;
  Vector values;

  [[nodiscard]] Table transformed(const spectral::AxisOperator& matrix, int axis) const {
    Table result{shape.with(axis, matrix.rows()), {}};
    result.values.resize(result.shape.size());
    matrix.apply(shape, axis, values.data(), result.values.data());
    return result;
  }
};

/// Samples a few layers of the first axis at a time, so that the other coordinates are laid out once.
Table sample_table(int dimension, const Axes& axes, const Sampler& function) {
  Table table;
  for (int axis = 0; axis < dimension; ++axis) table.shape.extent[axis] = static_cast<int>(axes[axis].size());
  table.values.resize(table.shape.size());
  if (dimension == 1) {
    function(axes[0].size(), {axes[0].data(), nullptr, nullptr}, table.values.data());
    return table;
  }
  const std::size_t layer = table.shape.with(0, 1).size();
  const std::size_t layers = std::clamp<std::size_t>(1024 / layer, 1, axes[0].size());
  Axes points;
  points[0].resize(layers * layer);
  for (std::size_t i = 0; i < layers; ++i) {
    for (const double y : axes[1]) {
      points[1].insert(points[1].end(), table.shape.extent[2], y);
      points[2].insert(points[2].end(), axes[2].begin(), axes[2].end());
    }
  }
  for (std::size_t first = 0; first < axes[0].size(); first += layers) {
    const std::size_t count = std::min(layers, axes[0].size() - first);
    for (std::size_t i = 0; i < count; ++i) std::fill_n(&points[0][i * layer], layer, axes[0][first + i]);
    function(count * layer, {points[0].data(), points[1].data(), points[2].data()},
             &table.values[first * layer]);
  }
  return table;
}

/// A point of the table where the function is not finite, and is not at a nearby point either.
std::optional<Point> find_not_finite(int dimension, const Axes& axes, const Table& table,
                                     const Sampler& function) {
  for (std::size_t i = 0; i < table.values.size(); ++i) {
    if (std::isfinite(table.values[i])) continue;
    Point point{};
    Point nearby{};
    std::size_t rest = i;
    for (int axis = dimension - 1; axis >= 0; --axis) {
      point[axis] = axes[axis][rest % axes[axis].size()];
      nearby[axis] = point[axis] + 1e-6 * std::sqrt(axis + 2.0);
      rest /= axes[axis].size();
    }
    double value = 0;
    function(1, {nearby.data(), &nearby[1], &nearby[2]}, &value);
    if (!std::isfinite(value)) return point;
  }
  return std::nullopt;
}

/// The Chebyshev series of f − offset.
struct Series {
  Table coefficients;
  double offset = 0;
  /// max |f − offset|.
  double variation = 0;
  /// For each axis and degree, the largest coefficient other than the constant.
  Axes envelope;

  /// The least degree along `axis` above which no coefficient exceeds `level`.
  [[nodiscard]] int degree(int axis, double level) const {
    int k = static_cast<int>(envelope[axis].size()) - 1;
    while (k > 0 && envelope[axis][k] <= level) --k;
    return k;
  }
  /// What rounding of the samples can put into a coefficient.
  [[nodiscard]] double noise() const { return 8 * rounding * (std::abs(offset) + variation); }
};

Axes envelope_of(const Table& coefficients) {
  const auto& extent = coefficients.shape.extent;
  Axes envelope;
  for (int axis = 0; axis < 3; ++axis) envelope[axis].resize(extent[axis]);
  std::size_t index = 0;
  for (double& first : envelope[0]) {
    for (double& second : envelope[1]) {
      double largest = 0;
      for (double& third : envelope[2]) {
        const double size = index == 0 ? 0 : std::abs(coefficients.values[index]);
        third = std::max(third, size);
        largest = std::max(largest, size);
        ++index;
      }
      second = std::max(second, largest);
      first = std::max(first, largest);
    }
  }
  return envelope;
}

Series expand(int dimension, const Interpolation& interpolation, Table table) {
  const double offset = table.values[table.values.size() / 2];
  for (double& value : table.values) value -= offset;
  const double variation = max_abs(table.values);
  for (int axis = 0; axis < dimension; ++axis) table = table.transformed(interpolation.to_coefficients, axis);
  Axes envelope = envelope_of(table);
  return {std::move(table), offset, variation, std::move(envelope)};
}

bool has_decayed(int dimension, const Series& series) {
  for (int axis = 0; axis < dimension; ++axis) {
    const int last_allowed = series.coefficients.shape.extent[axis] - 4;
    if (series.degree(axis, 1e-10 * series.variation + series.noise()) > last_allowed) return false;
  }
  return true;
}

/// max |f − series| over the dense grid, whose samples are used up.
double misfit(int dimension, const Interpolation& interpolation, const Series& series, Table& dense) {
  Table partial = series.coefficients;
  for (int axis = dimension - 1; axis > 0; --axis)
    partial = partial.transformed(interpolation.to_dense[axis], axis);
  for (double& value : dense.values) value -= series.offset;
  interpolation.to_dense[0].add(partial.shape, 0, partial.values.data(), dense.values.data(), -1);
  return max_abs(dense.values);
}

Survey smooth_survey(int dimension, const Series& series) {
  Survey result;
  const double level = std::max(1e-3 * std::ranges::max(series.envelope[0]), series.noise());
  for (int axis = 0; axis < dimension; ++axis) result.degree[axis] = series.degree(axis, level) + 1;
  return result;
}

}  // namespace

Survey survey(int dimension, const Sampler& function) {
  const Grids& grids = dimension == 1 ? grids_of<1>() : (dimension == 2 ? grids_of<2>() : grids_of<3>());
  const auto rough = [&](const Axes& axes, const Table& table) {
    return Survey{true, {}, find_not_finite(dimension, axes, table, function)};
  };
  for (const int rung : {0, 1}) {
    const Interpolation& interpolation = grids.ladder[rung].get(
        [&] { return make_interpolation(dimension, rung == 0 ? 20 : 48, grids.dense); });
    Table table = sample_table(dimension, interpolation.nodes, function);
    if (!std::isfinite(max_abs(table.values))) {
      if (const Survey result = rough(interpolation.nodes, table); result.not_finite) return result;
      continue;
    }
    const Series series = expand(dimension, interpolation, std::move(table));
    if (!has_decayed(dimension, series)) continue;
    Table dense = sample_table(dimension, grids.dense, function);
    if (misfit(dimension, interpolation, series, dense) <= 1e-8 * series.variation + 16 * series.noise()) {
      return smooth_survey(dimension, series);
    }
  }
  return rough(grids.dense, sample_table(dimension, grids.dense, function));
}

}  // namespace specvmm::data
