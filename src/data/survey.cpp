/// Data is smooth if a Chebyshev or Fourier interpolant of moderate degree matches it on a much denser grid.
#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>
#include <vector>

#include "base/shared_state.hpp"
#include "data/projection.hpp"
#include "spectral/bases/fourier.hpp"
#include "spectral/kernels/axis_operator.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::data {
namespace {

using spectral::Coordinates;
using spectral::Point;
using Axes = std::array<std::vector<double>, 3>;

constexpr double rounding = std::numeric_limits<double>::epsilon();

/// Interpolation along one axis, on first-kind Chebyshev points or on even ones.
struct Line {
  std::vector<double> nodes;
  spectral::AxisOperator to_coefficients, to_dense;
};

struct Interpolation {
  Coordinates nodes;
  std::vector<spectral::AxisOperator> to_coefficients, to_dense;
};

/// All that depends on the dimension alone.
struct Grids {
  Coordinates dense;
  /// For each rung and each axis: by polynomials, and by waves.
  std::array<std::array<std::array<Lazy<Line>, 2>, 3>, 3> ladder{};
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
Line polynomial_line(int count, const std::vector<double>& dense) {
  std::vector<double> cosines(std::size_t{4} * count);
  for (int m = 0; m < 4 * count; ++m) cosines[m] = std::cos(std::numbers::pi * m / (2 * count));
  Vector entries;
  std::vector<double> nodes;
  for (int k = 0; k < count; ++k) {
    nodes.push_back(cosines[2 * k + 1]);
    for (int j = 0; j < count; ++j)
      entries.push_back((k == 0 ? 1 : 2) * cosines[k * (2 * j + 1) % (4 * count)] / count);
  }
  return {std::move(nodes), {count, count, entries, spectral::Symmetry::none}, evaluation(dense, count)};
}

Line wave_line(int count, const std::vector<double>& dense) {
  std::vector<double> nodes;
  for (int j = 0; j < count; ++j) nodes.push_back((2.0 * j + 0.77) / count - 1);
  Vector entries;
  for (const double s : dense) {
    const std::complex<double> first = std::polar(1.0, std::numbers::pi * (s - nodes[0]));
    entries.push_back(1);
    std::complex<double> wave = first;
    for (int k = 1; 2 * k < count; ++k, wave *= first)
      entries.insert(entries.end(), {2 * wave.real(), -2 * wave.imag()});
    entries.push_back(wave.real());
  }
  return {std::move(nodes),
          spectral::wave_transforms(count).analysis,
          {static_cast<int>(dense.size()), count, entries, spectral::Symmetry::none}};
}

Interpolation interpolation_at(const Grids& grids, int rung, std::bitset<3> periodic) {
  Interpolation all;
  for (std::size_t a = 0; a < grids.dense.size(); ++a) {
    const Line& line = grids.ladder[rung][a][periodic[a] ? 1 : 0].get([&] {
      return periodic[a]
                 ? wave_line(std::array{36, 72, grids.dense.size() < 3 ? 216 : 108}[rung], grids.dense[a])
                 : polynomial_line(rung == 0 ? 20 : 48, grids.dense[a]);
    });
    all.nodes.push_back(line.nodes);
    all.to_coefficients.push_back(line.to_coefficients);
    all.to_dense.push_back(line.to_dense);
  }
  return all;
}

template <int dimension>
const Grids& grids_of() {
  return made_once([] {
    Coordinates dense(dimension);
    const int dense_count = std::array{1000, 160, 64}[dimension - 1];
    for (int axis = 0; axis < dimension; ++axis) dense[axis] = irregular_points(dense_count, axis);
    return Grids{std::move(dense)};
  });
}

/// A point of the grid where the function is not finite, and is not at a nearby point either.
std::optional<Point> find_not_finite(const Coordinates& grid, const Vector& values, const Sampler& function) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isfinite(values[i])) continue;
    Point nearby = spectral::point_at(grid, i);
    for (int axis = 0; axis < 3; ++axis) nearby[axis] += 1e-6 * std::sqrt(axis + 2.0);
    double value = 0;
    function(1, {nearby.data(), &nearby[1], &nearby[2]}, &value);
    if (!std::isfinite(value)) return spectral::point_at(grid, i);
  }
  return std::nullopt;
}

/// The Chebyshev series of f − offset.
struct Series {
  spectral::Shape shape;
  Vector coefficients;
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

Axes envelope_of(const spectral::Shape& shape, const Vector& coefficients) {
  Axes envelope;
  for (int axis = 0; axis < 3; ++axis) envelope[axis].resize(shape.extent[axis]);
  std::size_t index = 0;
  for (double& first : envelope[0]) {
    for (double& second : envelope[1]) {
      double largest = 0;
      for (double& third : envelope[2]) {
        const double size = index == 0 ? 0 : std::abs(coefficients[index]);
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

Series expand(const Interpolation& interpolation, Vector values) {
  const double offset = values[values.size() / 2];
  for (double& value : values) value -= offset;
  const spectral::Shape shape = spectral::shape_of(interpolation.nodes);
  const Vector coefficients = spectral::apply_each(interpolation.to_coefficients, shape, values.data());
  return {shape, coefficients, offset, max_abs(values), envelope_of(shape, coefficients)};
}

bool has_decayed(int dimension, const Series& series) {
  for (int axis = 0; axis < dimension; ++axis) {
    const int last_allowed = series.shape.extent[axis] - 4;
    if (series.degree(axis, 1e-10 * series.variation + series.noise()) > last_allowed) return false;
  }
  return true;
}

Survey smooth_survey(int dimension, const Series& series) {
  Survey result;
  const double level = std::max(1e-3 * std::ranges::max(series.envelope[0]), series.noise());
  for (int axis = 0; axis < dimension; ++axis) result.degree[axis] = series.degree(axis, level) + 1;
  return result;
}

}  // namespace

Survey survey(int dimension, const Sampler& function, std::bitset<3> periodic) {
  const Grids& grids = dimension == 1 ? grids_of<1>() : (dimension == 2 ? grids_of<2>() : grids_of<3>());
  for (int rung = 0; rung < (periodic.any() ? 3 : 2); ++rung) {
    const Interpolation interpolation = interpolation_at(grids, rung, periodic);
    const Vector values = spectral::tabulate(function, interpolation.nodes);
    if (const auto where = find_not_finite(interpolation.nodes, values, function)) return {true, {}, where};
    const Series series = expand(interpolation, values);
    if (!std::isfinite(series.variation) || !has_decayed(dimension, series)) continue;
    Vector misfit = spectral::apply_each(interpolation.to_dense, series.shape, series.coefficients.data());
    combine(1, spectral::tabulate(function, grids.dense), -1, misfit, misfit);
    for (double& value : misfit) value -= series.offset;
    if (max_abs(misfit) <= 1e-8 * series.variation + 16 * series.noise())
      return smooth_survey(dimension, series);
  }
  return {true, {}, find_not_finite(grids.dense, spectral::tabulate(function, grids.dense), function)};
}

}  // namespace specvmm::data
