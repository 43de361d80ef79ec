#include "studies/transport/map_measures.hpp"

#include <algorithm>
#include <cmath>

#include "galerkin/jets.hpp"
#include "spectral/grid.hpp"
#include "spectral/tabulate.hpp"
#include "studies/ellipticity.hpp"

namespace specvmm::studies {
namespace {

using geometry::Field;
using spectral::Coordinates;

/// The components of the gradient, at all nodes.
std::vector<Field> gradient_of(const Field& field) {
  const geometry::Mesh& mesh = field.mesh();
  galerkin::Jets jets(mesh, galerkin::Jets::Over::all_nodes, formula::gradient_slots(mesh.dimension()));
  jets.compute(mesh, field.values().data());
  std::vector<Field> components;
  for (int a = 0; a < mesh.dimension(); ++a)
    components.emplace_back(mesh, std::move(jets[formula::gradient_slot(a)]));
  return components;
}

/// −λ_min and λ_max, on a tensor grid of positions.
std::array<Vector, 2> stretches(const Field& field, const std::vector<double>& diagonal,
                                const Coordinates& points) {
  std::array<Vector, 2> values = outer_eigenvalues(field.mesh().dimension(), [&](int a, int b) {
    Vector entry = field.at_positions(points, geometry::orders_of(a, b));
    for (double& value : entry) value += a == b ? diagonal[a] : 0;
    return entry;
  });
  scale(-1, values[0], values[0]);
  return values;
}

/// The greatest of those two within the grid's reach, or `best` where that is greater.
std::array<double, 2> greatest_stretches(const Field& field, const std::vector<double>& diagonal,
                                         Coordinates points, std::array<double, 2> best) {
  // A slab at a time, which overlaps the next, so that little memory is needed.
  const std::vector<double> across = points[0];
  const auto planes = std::max<std::ptrdiff_t>(8, 1'500'000 / spectral::shape_of(points).with(0, 1).size());
  for (std::ptrdiff_t first = 0; first + 1 < std::ssize(across); first += planes) {
    points[0].assign(across.begin() + first,
                     across.begin() + std::min(first + planes + 1, std::ssize(across)));
    const std::array<Vector, 2> values = stretches(field, diagonal, points);
    for (int end = 0; end < 2; ++end) {
      if (std::ranges::max(values[end]) <= best[end]) continue;
      const auto sample = [&](const Coordinates& near) { return stretches(field, diagonal, near)[end]; };
      best[end] = spectral::zoom_to_maximum(sample, points, values[end], 4);
    }
  }
  return best;
}

}  // namespace

double map_distance(const Field& field, const Field& other) {
  double largest = 0;
  for (const Field& component : gradient_of({field.mesh(), difference(field, other)}))
    largest = std::max(largest, max_abs(component.values()));
  return largest;
}

double inverse_map_distance(const Field& field, const Field& other) {
  const Coordinates points = field.mesh().active_positions();
  const Vector least = stretches(field, {1, 1, 1}, points)[0];
  double largest = 0;
  for (const Field& component : gradient_of({field.mesh(), difference(field, other)})) {
    const Vector values = component.at_positions(points);
    for (std::size_t i = 0; i < values.size(); ++i)
      largest = std::max(largest, least[i] < 0 ? std::abs(values[i] / least[i]) : INFINITY);
  }
  return largest;
}

double map_tail(const Field& field) {
  double tail = 0;
  for (const Field& component : gradient_of(field))
    tail = std::max(tail, component.tail() * component.range());
  return tail;
}

std::pair<double, double> eigenvalue_range(const Field& field, const std::vector<double>& diagonal,
                                           double corner) {
  Coordinates points = field.mesh().positions();
  for (std::vector<double>& line : points) line = spectral::subdivided(line, 2);
  std::array<double, 2> best{-INFINITY, -INFINITY};
  // A point is outside the corners if it is away from the ends of one axis.
  for (std::size_t a = 0; a < (corner > 0 ? points.size() : 1); ++a) {
    Coordinates band = points;
    for (double& position : band[a]) position = std::clamp(position, 2 * corner - 1, 1 - 2 * corner);
    band[a].erase(std::unique(band[a].begin(), band[a].end()), band[a].end());
    best = greatest_stretches(field, diagonal, std::move(band), best);
  }
  return {-best[0], best[1]};
}

double transport_cost(const Field& potential, const Function& density) {
  const geometry::Mesh& grid = potential.mesh();
  std::vector<Vector> points = grid.region().points(grid.positions());
  const Vector weights = spectral::tabulate(density, grid.positions());
  const std::vector<Field> map = gradient_of(potential);
  double sum = 0;
  for (int a = 0; a < grid.dimension(); ++a) {
    Vector& squares = points[a];
    combine(1, map[a].values(), -1, squares, squares);
    multiply(squares, squares, squares);
    multiply(squares, weights, squares);
    sum += grid.volume_integral(squares);
  }
  return sum / grid.volume_integral(weights);
}

}  // namespace specvmm::studies
