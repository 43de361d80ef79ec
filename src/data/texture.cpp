#include "data/texture.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include <numeric>
#include "data/test_functions.hpp"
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

/// The Gauss rule for the axis's weight function.
spectral::Rule dense_rule(const spectral::Axis& axis, int count) {
  if (axis.spec().has_unit_weight()) return spectral::gauss_rule(count);
  spectral::Rule rule{{}, std::vector<double>(count, std::numbers::pi / count)};
  for (int i = 0; i < count; ++i) rule.nodes.push_back(-std::cos(std::numbers::pi * (i + 0.5) / count));
  return rule;
}

/// A[j][i] = Wᵢ ℓⱼ(tᵢ)/wⱼ, for the dense rule (t, W) and the active nodes j.
spectral::AxisOperator load_matrix(const spectral::Axis& axis, const spectral::Rule& dense) {
  TestFunctions functions(axis);
  spectral::Matrix matrix(axis.active_nodes().count, static_cast<int>(dense.nodes.size()));
  for (int i = 0; i < matrix.columns; ++i) {
    const ConstSpan column = functions(dense.nodes[i]);
    for (int j = 0; j < matrix.rows; ++j) matrix(j, i) = dense.weights[i] * column[j];
  }
  return matrix.packed(axis.active_symmetry());
}

/// Takes a few layers at a time, so that the samples stay in cache.
Vector project_on_grid(const spectral::Grid& grid, const Sampler& function, int count) {
  Coordinates slab;
  std::vector<spectral::AxisOperator> matrices;
  spectral::Rule dense;
  for (int a = 0; a < grid.dimension(); ++a) {
    if (a == 0 || grid.axis(a).spec().has_unit_weight() != grid.axis(a - 1).spec().has_unit_weight())
      dense = dense_rule(grid.axis(a), count);
    slab.push_back(dense.nodes);
    matrices.push_back(load_matrix(grid.axis(a), dense));
  }
  const spectral::AxisOperator across = std::exchange(matrices[0], {});
  const std::vector<double> all = slab[0];
  Vector partial;
  const int layers = slab.size() == 2 ? 64 : 4;
  for (int first = 0; first < count; first += layers) {
    slab[0].assign(all.begin() + first, all.begin() + std::min(first + layers, count));
    const Vector part =
        spectral::apply_each(matrices, spectral::shape_of(slab), spectral::tabulate(function, slab).data());
    partial.insert(partial.end(), part.begin(), part.end());
  }
  return spectral::apply_each({across}, grid.active().with(0, count), partial.data());
}

/// Σ wⱼ |values[j]| / Σ wⱼ.
double mean_size(const spectral::Grid& grid, Vector values) {
  for (double& value : values) value = std::abs(value);
  std::vector<spectral::AxisOperator> means;
  for (int a = 0; a < grid.dimension(); ++a) {
    const TestFunctions functions(grid.axis(a));
    std::vector<double> weights(functions.weights().begin(), functions.weights().end());
    scale(1 / std::reduce(weights.begin(), weights.end()), weights, weights);
    means.emplace_back(1, grid.active().extent[a], weights, spectral::Symmetry::none);
  }
  return spectral::apply_each(means, grid.active(), values.data())[0];
}

}  // namespace

std::optional<Projection> project_texture(const spectral::Grid& grid, const Sampler& function,
                                          double tolerance) {
  const int dimension = grid.dimension();
  if (dimension == 1 || !is_smooth_when_magnified(dimension, function)) return std::nullopt;

  const int most = dimension == 2 ? 2048 : 180;
  int count = std::max(dimension == 2 ? 256 : 80,
                       grid.highest_degree() * (grid.has(spectral::End::periodic) ? 2 : 1) + 16);
  Projection projection{project_on_grid(grid, function, count)};
  while (true) {
    count = dimension == 2 ? 2 * count : 3 * count / 2;
    Vector change = std::exchange(projection.values, project_on_grid(grid, function, count));
    combine(1, change, -1, projection.values, change);
    projection.error = mean_size(grid, std::move(change));
    if (!std::isfinite(projection.error)) return std::nullopt;
    if (4 * count > 3 * most || projection.error <= tolerance * mean_size(grid, projection.values))
      return projection;
  }
}

}  // namespace specvmm::data
