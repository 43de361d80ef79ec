#include "studies/diagnostics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "formula/eigenvalues.hpp"
#include "spectral/spectrum.hpp"
#include "spectral/zoom.hpp"
#include "specvmm/errors.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::studies {
namespace {

using formula::hessian_slot;
using spectral::Coordinates;
using spectral::Field;

/// The first of the six Hessian slots, which are in the order that formula::eigenvalues takes.
constexpr int first_hessian_slot = hessian_slot(0, 0);

/// The largest value of sign · u.
double extreme(const Field& field, double sign, double negligible) {
  const auto signed_values = [&](const Coordinates& points) {
    Vector values = field.sample(points);
    scale(sign, values, values);
    return values;
  };
  Vector first = field.values();
  for (double& value : first) value = sign * (value + field.offset());
  return spectral::zoom_to_maximum(signed_values, field.grid().all_nodes(), first, 13, negligible);
}

/// A second derivative as a difference over a twentieth of the box, which averages out a polynomial's
/// ripples.
Vector second_difference(const Field& field, const Coordinates& points, int a, int b) {
  const auto step = [&](int axis) { return 0.05 / field.grid().metric(axis); };
  Vector sum;
  for (const int corner : {0, 1, 2, 3}) {
    const int along_a = corner % 2 == 0 ? 1 : -1;
    const int along_b = corner / 2 == 0 ? 1 : -1;
    Coordinates moved = points;
    for (double& x : moved[a]) x += along_a * step(a);
    for (double& x : moved[b]) x += along_b * step(b);
    const Vector values = field.sample(moved);
    sum.resize(values.size());
    combine(1, sum, along_a * along_b / (4 * step(a) * step(b)), values, sum);
  }
  return sum;
}

std::pair<double, double> hessian_range(const Field& field) {
  const int dimension = field.grid().dimension();
  Coordinates points;
  for (const Bounds& side : field.grid().box()) {
    points.push_back(spectral::evenly_spaced(
        {spectral::coordinate(side, -0.7), spectral::coordinate(side, 0.7)}, dimension == 2 ? 15 : 9));
  }
  const double degree = std::ranges::max(spectral::degrees(field.grid().resolution()));
  const bool ripples = spectral::largest(spectral::tails(field)) * degree * degree > 1e-3;
  std::array<Vector, 6> hessian;
  for (int a = 0; a < dimension; ++a) {
    for (int b = a; b < dimension; ++b) {
      std::array<int, 3> orders{};
      ++orders[a];
      ++orders[b];
      hessian[hessian_slot(a, b) - first_hessian_slot] =
          ripples && degree > 30 ? second_difference(field, points, a, b) : field.sample(points, orders);
    }
  }
  std::pair<double, double> range{INFINITY, -INFINITY};
  for (std::size_t i = 0; i < hessian[0].size(); ++i) {
    std::array<double, 6> matrix{};
    for (int k = 0; k < 6; ++k) matrix[k] = hessian[k].empty() ? 0 : hessian[k][i];
    const std::array<double, 3> values = formula::eigenvalues(dimension, matrix);
    range = {std::min(range.first, values[0]), std::max(range.second, values[dimension - 1])};
  }
  return range;
}

double error_against(const Field& field, const formula::Formula& exact,
                     const formula::Parameters& parameters) {
  const int dimension = field.grid().dimension();
  Coordinates points;
  for (const Bounds& side : field.grid().box())
    points.push_back(spectral::evenly_spaced(side, dimension == 2 ? 101 : 41));
  Vector error = galerkin::BoxFunction(exact, parameters, field.grid().box()).sample(points);
  const auto bad = std::ranges::find_if(error, [](double value) { return !std::isfinite(value); });
  if (bad != error.end()) {
    throw InvalidInput("exact",
                       "its value is not finite at " +
                           galerkin::describe(galerkin::point_at(points, bad - error.begin()), dimension));
  }
  combine(1, error, -1, field.sample(points), error);
  return max_abs(error);
}

/// The least eigenvalue of ∂F/∂D²u at each node `margin` inside the box, as 0 unless it is clearly negative.
std::vector<double> backward_diffusion(galerkin::System& system, double margin) {
  const spectral::Grid& grid = system.grid();
  const galerkin::JetArrays& coefficients = system.linearisation();
  const int dimension = grid.dimension();
  spectral::Slice inside;
  for (int a = 0; a < dimension; ++a) {
    const std::vector<double>& s = grid.axis(a).positions();
    inside.first[a] = static_cast<int>(std::ranges::upper_bound(s, -1 + 2 * margin) - s.begin()) - 1;
    inside.shape.extent[a] = std::max(0, grid.interior().extent[a] - 2 * inside.first[a]);
  }
  const double sign = std::copysign(1.0, system.state().viscosity);
  std::vector<double> lowest;
  double typical = 0;
  spectral::for_each_index(inside, grid.interior(), [&](std::size_t, std::size_t i) {
    std::array<double, 6> matrix{};
    for (int k = 0; k < 6; ++k) {
      const Vector& entry = coefficients[first_hessian_slot + k];
      matrix[k] = entry.empty() ? 0 : sign * entry[i] * (k < 3 ? 1 : 0.5);
    }
    const std::array<double, 3> values = formula::eigenvalues(dimension, matrix);
    lowest.push_back(values[0]);
    typical += std::max(-values[0], values[dimension - 1]) / static_cast<double>(inside.shape.size());
  });
  for (double& value : lowest) value = value < -0.02 * typical ? value : 0;
  return lowest;
}

}  // namespace

double non_elliptic_share(galerkin::System& system, double margin) {
  const std::vector<double> lowest = backward_diffusion(system, margin);
  const auto count = std::ranges::count_if(lowest, [](double value) { return value < 0; });
  return count == 0 ? 0 : static_cast<double>(count) / static_cast<double>(lowest.size());
}

// A wave number k grows at the rate a k² − ε k⁴, and none below that of the box's lowest mode fits.
double backward_growth_rate(galerkin::System& system) {
  std::vector<double> lowest = backward_diffusion(system, 0.2);
  if (lowest.empty()) return 0;
  const auto tenth = lowest.begin() + std::ssize(lowest) / 10;
  std::ranges::nth_element(lowest, tenth);
  const double eps = system.state().viscosity;
  if (*tenth == 0 || eps == 0) return *tenth == 0 ? 0 : INFINITY;
  double least = 0;
  for (int a = 0; a < system.grid().dimension(); ++a)
    least += std::pow(system.grid().metric(a) * std::numbers::pi / 2, 2);
  const double squared = std::max(least, -*tenth / (2 * eps));
  return std::max(0.0, -*tenth * squared - eps * squared * squared);
}

double boundary_error(const Field& field, const formula::Formula& g, const formula::Parameters& parameters) {
  const spectral::Grid& grid = field.grid();
  const galerkin::BoxFunction function(g, parameters, grid.box());
  const auto misfit = [&](const Coordinates& points) {
    Vector values = function.sample(points);
    combine(1, values, -1, field.sample(points), values);
    for (double& value : values) value = std::isfinite(value) ? std::abs(value) : 0;
    return values;
  };
  Coordinates dense;
  for (int a = 0; a < grid.dimension(); ++a) {
    const std::vector<double> nodes = grid.nodes(a);
    const int parts = std::max(3, (grid.dimension() == 2 ? 1000 : 200) / grid.axis(a).degree());
    std::vector<double>& line = dense.emplace_back(1, nodes[0]);
    for (std::size_t i = 1; i < nodes.size(); ++i) {
      const std::vector<double> between = spectral::evenly_spaced({nodes[i - 1], nodes[i]}, parts + 1);
      line.insert(line.end(), between.begin() + 1, between.end());
    }
  }
  double largest = 0;
  for (int a = 0; a < grid.dimension(); ++a) {
    for (const double side : {grid.box()[a].lower, grid.box()[a].upper}) {
      Coordinates face = dense;
      face[a] = {side};
      largest = std::max(largest, spectral::zoom_to_maximum(misfit, face, misfit(face), 8));
    }
  }
  return largest;
}

std::pair<double, double> extremes(const Field& field) {
  // The peak of a smooth function is within a hundredth of a window's spread of the best of its points.
  const double negligible = spectral::largest(spectral::tails(field)) * field.range();
  return {-extreme(field, -1, negligible), extreme(field, 1, negligible)};
}

void describe(const Field& field, const equations::Model& model, const formula::Parameters& parameters,
              Result& result) {
  result.solution = SolutionAccess::make(field);
  result.degree = result.solution->degree();
  std::tie(result.min_u, result.max_u) = extremes(field);
  std::tie(result.min_eigenvalue, result.max_eigenvalue) = hessian_range(field);
  if (model.exact()) result.max_error = error_against(field, *model.exact(), parameters);
}

}  // namespace specvmm::studies
