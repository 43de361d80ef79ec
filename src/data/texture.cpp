#include "data/texture.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "spectral/kernels/axis_operator.hpp"
#include "spectral/quadrature.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::data {
namespace {

using spectral::Coordinates;

/// The largest fourth difference on an even grid, and where it is.
struct Spot {
  std::array<double, 3> centre{};
  double spacing = 0;
  /// NaN if a sample is not finite.
  double strength = 0;
  /// The largest sample.
  double size = 0;
};

/// Looks within `reach` of `centre`, or of the nearest point that leaves room for that.
Spot roughest_spot(int dimension, const Sampler& function, const std::array<double, 3>& centre, double reach,
                   int count) {
  Spot spot{centre, 2 * reach / count};
  Coordinates axes(dimension);
  for (int a = 0; a < dimension; ++a) {
    const double start = std::clamp(centre[a] - reach, -1.0, 1 - 2 * reach);
    for (int i = 0; i < count; ++i) axes[a].push_back(start + (i + 0.5) * spot.spacing);
  }
  const Vector v = spectral::tabulate(function, axes);
  spot.size = max_abs(v);
  if (!std::isfinite(spot.size)) return {.strength = std::nan("")};
  std::size_t worst = 0;
  for (std::size_t step = 1; step < v.size(); step *= count) {
    for (std::size_t start = 0; start < v.size(); start += step * count) {
      for (std::size_t i = start + 2 * step; i < start + (count - 2) * step; ++i) {
        const double strength =
            std::abs(v[i - 2 * step] + v[i + 2 * step] - 4 * (v[i - step] + v[i + step]) + 6 * v[i]);
        if (strength > spot.strength) worst = i;
        spot.strength = std::max(spot.strength, strength);
      }
    }
  }
  spot.centre = spectral::point_at(axes, worst);
  return spot;
}

/// Closes in on the roughest place by a factor of 4⁶. Differences then fall by that much across a kink, and
/// by its cube, once they resolve the pieces, across the knot of a cubic spline.
bool is_smooth_when_magnified(int dimension, const Sampler& function) {
  const Spot first = roughest_spot(dimension, function, {}, 1, dimension == 2 ? 251 : 61);
  Spot spot = first;
  for (int step = 0; step < 6; ++step) {
    spot = roughest_spot(dimension, function, spot.centre, 2.5 * spot.spacing, 20);
    if (!(spot.strength <= 10 * first.strength + 1e-13 * first.size)) return false;
  }
  return spot.strength <= 1e-5 * first.strength + 1e-13 * first.size;
}

/// The Gauss rule for the basis's weight function.
spectral::Rule dense_rule(Basis basis, int count) {
  if (basis == Basis::legendre) return spectral::gauss_rule(count);
  spectral::Rule rule{{}, std::vector<double>(count, std::numbers::pi / count)};
  for (int i = 0; i < count; ++i) rule.nodes.push_back(-std::cos(std::numbers::pi * (i + 0.5) / count));
  return rule;
}

/// A[j][i] = Wᵢ ℓⱼ(tᵢ)/wⱼ, for the dense rule (t, W) and the interior nodes j.
spectral::AxisOperator load_matrix(Basis basis, const spectral::Rule& lobatto, const spectral::Rule& dense) {
  const spectral::Cardinals cardinals(basis, lobatto);
  const std::size_t rows = lobatto.nodes.size() - 2;
  const std::size_t columns = dense.nodes.size();
  Vector entries(rows * columns);
  Vector column(lobatto.nodes.size());
  for (std::size_t i = 0; i < columns; ++i) {
    cardinals(dense.nodes[i], column);
    for (std::size_t j = 0; j < rows; ++j)
      entries[j * columns + i] = dense.weights[i] * column[j + 1] / lobatto.weights[j + 1];
  }
  return {static_cast<int>(rows), static_cast<int>(columns), entries, spectral::Symmetry::even};
}

/// Takes a few layers at a time, so that the samples stay in cache.
Vector project_on_grid(Basis basis, const std::vector<spectral::Rule>& lobatto, const Sampler& function,
                       int count) {
  const spectral::Rule dense = dense_rule(basis, count);
  Coordinates slab(lobatto.size(), dense.nodes);
  std::vector<spectral::AxisOperator> matrices;
  spectral::Shape shape = spectral::shape_of(slab);
  for (std::size_t a = 0; a < slab.size(); ++a) {
    matrices.push_back(load_matrix(basis, lobatto[a], dense));
    if (a > 0) shape.extent[a] = matrices[a].rows();
  }
  const spectral::AxisOperator across = std::exchange(matrices[0], {});
  Vector partial;
  const int layers = slab.size() == 2 ? 64 : 4;
  for (int first = 0; first < count; first += layers) {
    slab[0].assign(dense.nodes.begin() + first, dense.nodes.begin() + std::min(first + layers, count));
    const Vector part =
        spectral::apply_each(matrices, spectral::shape_of(slab), spectral::tabulate(function, slab).data());
    partial.insert(partial.end(), part.begin(), part.end());
  }
  return spectral::apply_each({across}, shape, partial.data());
}

/// Σ wⱼ |values[j]| / Σ wⱼ.
double mean_size(const std::vector<spectral::Rule>& lobatto, Vector values) {
  for (double& value : values) value = std::abs(value);
  for (auto rule = lobatto.rbegin(); rule != lobatto.rend(); ++rule) {
    const std::size_t count = rule->weights.size() - 2;
    for (std::size_t row = 0; row < values.size() / count; ++row) {
      double sum = 0;
      double total = 0;
      for (std::size_t j = 0; j < count; ++j) {
        sum += rule->weights[j + 1] * values[row * count + j];
        total += rule->weights[j + 1];
      }
      values[row] = sum / total;
    }
    values.resize(values.size() / count);
  }
  return values[0];
}

}  // namespace

std::optional<Projection> project_texture(Basis basis, std::span<const int> degrees, const Sampler& function,
                                          double tolerance) {
  const int dimension = static_cast<int>(degrees.size());
  if (dimension == 1 || !is_smooth_when_magnified(dimension, function)) return std::nullopt;
  std::vector<spectral::Rule> lobatto;
  for (const int degree : degrees) lobatto.push_back(spectral::lobatto_rule(basis, degree));
  const int most = dimension == 2 ? 2048 : 180;
  int count = std::max(dimension == 2 ? 256 : 80, std::ranges::max(degrees) + 16);
  Projection projection{project_on_grid(basis, lobatto, function, count)};
  while (true) {
    count = dimension == 2 ? 2 * count : 3 * count / 2;
    Vector change = std::exchange(projection.values, project_on_grid(basis, lobatto, function, count));
    combine(1, change, -1, projection.values, change);
    projection.error = mean_size(lobatto, std::move(change));
    if (!std::isfinite(projection.error)) return std::nullopt;
    if (4 * count > 3 * most || projection.error <= tolerance * mean_size(lobatto, projection.values))
      return projection;
  }
}

}  // namespace specvmm::data
