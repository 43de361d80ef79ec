#include "studies/map_measures.hpp"

#include <algorithm>
#include <cmath>

#include "formula/eigenvalues.hpp"
#include "formula/jet.hpp"
#include "spectral/spectrum.hpp"
#include "spectral/tabulate.hpp"
#include "spectral/zoom.hpp"

namespace specvmm::studies {
namespace {

using formula::hessian_slot;
using spectral::Coordinates;
using spectral::Field;

Vector slope(const Field& field, int axis) {
  const spectral::Grid& grid = field.grid();
  Vector values(grid.full().size());
  grid.axis(axis).full().first.apply(grid.full(), axis, field.values().data(), values.data(),
                                     grid.metric(axis));
  return values;
}

/// −λ_min and λ_max, on a tensor grid.
std::array<Vector, 2> outer_eigenvalues(const Field& field, const std::vector<double>& diagonal,
                                        const Coordinates& points) {
  const int dimension = field.grid().dimension();
  std::array<Vector, 6> entries;
  for (int a = 0; a < dimension; ++a) {
    for (int b = a; b < dimension; ++b) {
      std::array<int, 3> orders{};
      ++orders[a];
      ++orders[b];
      entries[hessian_slot(a, b) - hessian_slot(0, 0)] = field.sample(points, orders);
    }
  }
  for (std::size_t i = 0; i < entries[0].size(); ++i) {
    std::array<double, 6> matrix{};
    for (int k = 0; k < 6; ++k) matrix[k] = entries[k].empty() ? 0 : entries[k][i];
    for (int a = 0; a < dimension; ++a) matrix[a] += diagonal[a];
    const std::array<double, 3> values = formula::eigenvalues(dimension, matrix);
    entries[0][i] = -values[0];
    entries[1][i] = values[dimension - 1];
  }
  return {std::move(entries[0]), std::move(entries[1])};
}

}  // namespace

double map_distance(const Field& field, const Field& other) {
  const Field change(field.grid(), spectral::difference(field, other.on(field.grid())));
  double largest = 0;
  for (int a = 0; a < field.grid().dimension(); ++a) largest = std::max(largest, max_abs(slope(change, a)));
  return largest;
}

double map_tail(const Field& field) {
  double tail = 0;
  for (int a = 0; a < field.grid().dimension(); ++a) {
    const Field component(field.grid(), slope(field, a));
    tail = std::max(tail, spectral::largest(spectral::tails(component)) * component.range());
  }
  return tail;
}

std::pair<double, double> eigenvalue_range(const Field& field, const std::vector<double>& diagonal) {
  Coordinates points;
  for (int a = 0; a < field.grid().dimension(); ++a) {
    const std::vector<double> nodes = field.grid().nodes(a);
    std::vector<double>& line = points.emplace_back(1, nodes[0]);
    for (std::size_t i = 1; i < nodes.size(); ++i)
      line.insert(line.end(), {(nodes[i - 1] + nodes[i]) / 2, nodes[i]});
  }
  // A slab at a time, which overlaps the next, so that little memory is needed.
  std::array<double, 2> best{-INFINITY, -INFINITY};
  const std::vector<double> across = points[0];
  const auto planes = std::max<std::ptrdiff_t>(8, 1'500'000 / spectral::shape_of(points).with(0, 1).size());
  for (std::ptrdiff_t first = 0; first + 1 < std::ssize(across); first += planes) {
    points[0].assign(across.begin() + first,
                     across.begin() + std::min(first + planes + 1, std::ssize(across)));
    const std::array<Vector, 2> values = outer_eigenvalues(field, diagonal, points);
    for (int end = 0; end < 2; ++end) {
      if (std::ranges::max(values[end]) <= best[end]) continue;
      const auto sample = [&](const Coordinates& near) {
        return outer_eigenvalues(field, diagonal, near)[end];
      };
      best[end] = spectral::zoom_to_maximum(sample, points, values[end], 4);
    }
  }
  return {-best[0], best[1]};
}

double transport_cost(const Field& potential, const Function& density) {
  const spectral::Grid& grid = potential.grid();
  const spectral::Grid cube(grid.resolution(), std::vector<Bounds>(grid.dimension(), {-1, 1}));
  const Vector weights = spectral::tabulate(density, cube.all_nodes());
  double sum = 0;
  for (int a = 0; a < grid.dimension(); ++a) {
    Vector squares = slope(potential, a);
    combine(1, squares, -1, spectral::spread_along(a, grid.all_nodes()), squares);
    multiply(squares, squares, squares);
    multiply(squares, weights, squares);
    sum += spectral::integral(cube, squares);
  }
  return sum / spectral::integral(cube, weights);
}

}  // namespace specvmm::studies
