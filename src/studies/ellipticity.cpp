#include "studies/ellipticity.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "equations/side_checks.hpp"
#include "formula/symmetric.hpp"

namespace specvmm::studies {
namespace {

/// The least eigenvalue of ∂F/∂D²u at each node `margin` inside the domain, as 0 unless it is clearly
/// negative.
Vector backward_diffusion(galerkin::Discretisation& system, double margin) {
  const spectral::Grid& grid = system.mesh();
  const galerkin::JetArrays& coefficients = system.linearisation();
  spectral::Slice inside;
  for (int a = 0; a < grid.dimension(); ++a) {
    const spectral::Indices nodes = grid.axis(a).inner_nodes(margin);
    inside.first[a] = nodes.first;
    inside.shape.extent[a] = nodes.count;
  }
  auto [least, greatest] = outer_eigenvalues(grid.dimension(), [&](int a, int b) {
    const Vector& all = coefficients[formula::hessian_slot(a, b)];
    const double factor = std::copysign(a == b ? 1 : 0.5, system.state().viscosity);
    Vector part(inside.shape.size());
    if (!all.empty())
      spectral::for_each_index(inside, grid.active(),
                               [&](std::size_t i, std::size_t j) { part[i] = factor * all[j]; });
    return part;
  });
  double typical = 0;
  for (std::size_t i = 0; i < least.size(); ++i)
    typical += std::max(-least[i], greatest[i]) / static_cast<double>(least.size());
  for (double& value : least) value = value < -0.02 * typical ? value : 0;
  return least;
}

}  // namespace

std::array<Vector, 2> outer_eigenvalues(int dimension, const std::function<Vector(int a, int b)>& entry) {
  std::array<Vector, 6> entries;
  for (int a = 0; a < dimension; ++a) {
    for (int b = a; b < dimension; ++b)
      entries[formula::hessian_slot(a, b) - formula::hessian_slot(0, 0)] = entry(a, b);
  }
  entries[1].resize(entries[0].size());
  for (std::size_t i = 0; i < entries[0].size(); ++i) {
    std::array<double, 6> matrix{};
    for (int k = 0; k < 6; ++k) matrix[k] = entries[k].empty() ? 0 : entries[k][i];
    const std::array<double, 3> values = formula::eigenvalues(dimension, matrix);
    entries[0][i] = values[0];
    entries[1][i] = values[dimension - 1];
  }
  return {std::move(entries[0]), std::move(entries[1])};
}

double non_elliptic_share(galerkin::Discretisation& system, double margin) {
  const Vector lowest = backward_diffusion(system, margin);
  const auto count = std::ranges::count_if(lowest, [](double value) { return value < 0; });
  return count == 0 ? 0 : static_cast<double>(count) / static_cast<double>(lowest.size());
}

bool is_only_solution(const equations::Model& model, galerkin::Discretisation& system) {
  if (model.has_determinant() || !model.is_proper(system.state().parameters) ||
      non_elliptic_share(system, 0) > 0)
    return false;
  if (model.flux() != nullptr) return true;
  const galerkin::JetArrays& coefficients = system.linearisation();
  const auto [least, greatest] = outer_eigenvalues(model.dimension(), [&](int a, int b) {
    Vector entry = coefficients[formula::hessian_slot(a, b)];
    entry.resize(system.size());
    scale(a == b ? 1 : 0.5, entry, entry);
    return entry;
  });
  return std::ranges::equal(least, greatest, [](double low, double high) { return low > 1e-6 * high; });
}

void check_free_sides(const equations::Model& model, galerkin::Discretisation& system) {
  const geometry::Mesh& mesh = system.mesh();
  for (int side = 0; side < 2 * mesh.dimension(); ++side) {
    const int a = side / 2;
    const int end = side % 2;
    const spectral::AxisSpec& axis = mesh.axis(a).spec();
    if (!axis.has_side(end) || axis.ends[end] != spectral::End::free || axis.poles[end]) continue;
    const galerkin::JetArrays& linear = system.linearisation();
    const auto part = [&](int slot, std::size_t j) { return linear[slot].empty() ? 0 : linear[slot][j]; };
    const double least = 1e-2 * (max_abs(linear[formula::gradient_slot(a)]) +
                                 max_abs(linear[formula::hessian_slot(a, a)]) * mesh.metric(a));
    const spectral::Coordinates positions = mesh.active_positions();
    spectral::for_each_index(mesh.active_face(a, end), mesh.active(), [&](std::size_t, std::size_t j) {
      const spectral::Point n = mesh.region().normal(spectral::point_at(positions, j), a, end);
      double diffusion = 0;
      double inflow = 0;
      for (int p = 0; p < mesh.dimension(); ++p) {
        inflow += n[p] * part(formula::gradient_slot(p), j);
        for (int q = p; q < mesh.dimension(); ++q)
          diffusion += n[p] * n[q] * part(formula::hessian_slot(p, q), j);
      }
      const bool diffuses = std::abs(diffusion) * mesh.metric(a) > least;
      if (diffuses || inflow > least) throw equations::needs_condition(model.sides().name(a, end), diffuses);
    });
  }
}

bool diffuses_backward(const equations::Model& model, const geometry::Field& field, double t, double error) {
  const formula::Tape* diffusivity = model.diffusivity();
  if (diffusivity == nullptr) return false;
  const geometry::Mesh& mesh = field.mesh();
  const spectral::Coordinates positions = mesh.active_positions();
  Vector u(mesh.active().size());
  mesh.gather(field.values().data(), u.data());
  std::array<Vector, 3> points{u, u, u};
  for (std::size_t i = 0; i < u.size(); ++i) {
    const spectral::Point point = mesh.region().point(spectral::point_at(positions, i));
    for (int a = 0; a < 3; ++a) points[a][i] = point[a];
  }
  formula::Parameters parameters = model.parameters();
  parameters.at("t") = t;
  std::vector<double> scalars;
  diffusivity->bind(parameters, {}, scalars);
  std::array<Vector, 2> values{u, u};
  for (const int side : {0, 1}) {
    for (double& value : u) value += side == 0 ? field.offset() - error : 2 * error;
    diffusivity->run(scalars, u.size(), {{u.data()}, {points[0].data(), points[1].data(), points[2].data()}},
                     std::array{values[side].data()});
  }
  return !std::ranges::equal(values[0], values[1],
                             [](double below, double above) { return !(below < 0 && above < 0); });
}

// A wave number k grows at the rate a k² − ε k⁴, and none below that of the domain's lowest mode fits.
double backward_growth_rate(galerkin::Discretisation& system) {
  Vector lowest = backward_diffusion(system, 0.2);
  if (lowest.empty()) return 0;
  const auto tenth = lowest.begin() + std::ssize(lowest) / 10;
  std::ranges::nth_element(lowest, tenth);
  const double eps = system.state().viscosity;
  if (*tenth == 0 || eps == 0) return *tenth == 0 ? 0 : INFINITY;
  const geometry::Region& region = system.mesh().region();
  double least = 0;
  for (int a = 0; a < region.dimension(); ++a) least += std::pow(std::numbers::pi / region.length(a), 2);
  const double squared = std::max(least, -*tenth / (2 * eps));
  return std::max(0.0, -*tenth * squared - eps * squared * squared);
}

}  // namespace specvmm::studies
