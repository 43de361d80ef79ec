#include "galerkin/convex_transport_system.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "equations/root_form.hpp"
#include "geometry/plane_measures.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::galerkin {
namespace {

constexpr std::array plane_hessian{formula::hessian_slot(0, 0), formula::hessian_slot(0, 1),
                                   formula::hessian_slot(1, 1)};

}  // namespace

ConvexTransportSystem::ConvexTransportSystem(Mesh mesh, Data data, State state)
    : mesh_(std::move(mesh)),
      data_(std::move(data)),
      state_(std::move(state)),
      scale_(mesh_.region().longest() * data_.onto->longest()),
      source_(spectral::tabulate(data_.source, mesh_.active_positions())),
      jets_(mesh_, mesh_.is_curved() ? Jets::Over::active : Jets::Over::all_nodes,
            formula::hessian_slots(2) | formula::gradient_slots(2)),
      work_(size()) {
  match_moments();
  find_boundary();
  const spectral::Coordinates weights{mesh_.axis(0).active_weights(), mesh_.axis(1).active_weights()};
  mean_weights_ = spectral::spread_along(0, weights);
  multiply(mean_weights_, spectral::spread_along(1, weights), mean_weights_);
  scale(1 / std::reduce(mean_weights_.begin(), mean_weights_.end()), mean_weights_, mean_weights_);
  for (const int slot : {formula::value_slot, formula::gradient_slot(0), formula::gradient_slot(1)})
    coefficients_[slot].resize(size());
  for (const int slot : plane_hessian) coefficients_[slot].resize(size());
  if (mesh_.is_curved()) return;
  const double trace = stretch_[0] + stretch_[2];
  const double mean_stretch = std::sqrt(stretch_[0] * stretch_[2]);
  diagonalisation_.emplace(
      mesh_, modes_of(mesh_),
      ConstantOperator{{stretch_[2] / trace, stretch_[0] / trace, 0}, mean_stretch / (2 * scale_), 0});
}

// A S A = S' for the covariances S and S'.
void ConvexTransportSystem::match_moments() {
  const geometry::Moments from = geometry::moments_of(mesh_.region());
  const geometry::Moments onto = geometry::moments_of(*data_.onto);
  const std::array<double, 3>& s = from.covariance;
  const std::array<double, 3>& t = onto.covariance;
  const double determinant = s[0] * s[2] - s[1] * s[1];
  const double ratio = std::sqrt((t[0] * t[2] - t[1] * t[1]) / determinant);
  const double norm = std::sqrt(s[0] * t[0] + 2 * s[1] * t[1] + s[2] * t[2] + 2 * ratio * determinant);
  stretch_ = {(t[0] + ratio * s[2]) / norm, (t[1] - ratio * s[1]) / norm, (t[2] + ratio * s[0]) / norm};
  const std::vector<Vector> points = mesh_.region().points(mesh_.positions());
  std::array<Vector, 2> images{points[0], points[1]};
  quadratic_ = points[0];
  for (std::size_t i = 0; i < quadratic_.size(); ++i) {
    const std::array offset{points[0][i] - from.mean[0], points[1][i] - from.mean[1]};
    quadratic_[i] = 0;
    for (const int a : {0, 1}) {
      const double moved = stretch_[a] * offset[0] + stretch_[a + 1] * offset[1];
      images[a][i] = onto.mean[a] + moved;
      quadratic_[i] += offset[a] * (onto.mean[a] - from.mean[a] + (moved - offset[a]) / 2);
    }
  }
  for (const int a : {0, 1}) {
    start_[a].resize(size());
    mesh_.gather(images[a].data(), start_[a].data());
  }
}

// The penalty is scaled so that the condition is about one on ∂u/∂n, as the preconditioner has it.
void ConvexTransportSystem::find_boundary() {
  const spectral::Coordinates positions = mesh_.active_positions();
  for (int side = 0; side < 4; ++side) {
    const int a = side / 2;
    const int end = side % 2;
    if (mesh_.is_curved() && side != 1) continue;
    spectral::for_each_index(mesh_.active_face(a, end), mesh_.active(), [&](std::size_t, std::size_t node) {
      const geometry::Gauge gauge = geometry::gauge_at(*data_.onto, {start_[0][node], start_[1][node], 0});
      const geometry::Point n = mesh_.region().normal(spectral::point_at(positions, node), a, end);
      const double across = std::max(gauge.slope[0] * n[0] + gauge.slope[1] * n[1],
                                     std::hypot(gauge.slope[0], gauge.slope[1]) / 3);
      const double diffusion =
          (stretch_[2] * n[0] * n[0] - 2 * stretch_[1] * n[0] * n[1] + stretch_[0] * n[1] * n[1]) /
          (stretch_[0] + stretch_[2]);
      const double steepness = mesh_.is_curved() ? mesh_.active_patch().steepness(a, node) : mesh_.metric(a);
      boundary_.push_back({node, diffusion * mesh_.axis(a).penalty(end) * steepness / across, gauge.value});
    });
  }
}

Field ConvexTransportSystem::field(ConstSpan x) const {
  Vector values(quadratic_.size());
  mesh_.scatter(x.data(), values.data());
  combine(1, values, 1, quadratic_, values);
  return {mesh_, std::move(values)};
}

Vector ConvexTransportSystem::unknowns(const Field& field) const {
  Vector values = field.on(mesh_).values();
  combine(1, values, -1, quadratic_, values);
  Vector x(size());
  mesh_.gather(values.data(), x.data());
  return x;
}

// A density is known only by its values, so its slopes are differences, taken away from the boundary. At the
// centre the chart has no inverse, and they are left out.
void ConvexTransportSystem::follow_target(const std::array<Vector, 2>& images, Vector& right) {
  constexpr double step = 1e-8;
  std::array<Vector, 2> positions = images;
  for (std::size_t i = 0; i < size(); ++i) {
    const geometry::Point position = data_.onto->locate({images[0][i], images[1][i], 0}).position;
    for (const int a : {0, 1}) positions[a][i] = position[a];
  }
  std::array<Vector, 3> densities{right, right, right};
  for (int k = 0; k < 3; ++k) {
    std::array<Vector, 2> nudged = positions;
    for (std::size_t i = 0; i < size() && k < 2; ++i) nudged[k][i] -= step;
    data_.target(size(), {nudged[0].data(), nudged[1].data(), nullptr}, densities[k].data());
  }
  for (std::size_t i = 0; i < size(); ++i) {
    right[i] /= densities[2][i];
    const std::array<geometry::Point, 3> chain =
        data_.onto->taylor({positions[0][i], positions[1][i], 0}).inverse(2).first;
    for (const int a : {0, 1}) {
      double change = 0;
      for (const int k : {0, 1}) change += (1 - densities[k][i] / densities[2][i]) * chain[k][a];
      coefficients_[formula::gradient_slot(a)][i] = positions[0][i] < 100 * step ? 0 : change / step;
    }
  }
}

void ConvexTransportSystem::evaluate(ConstSpan x, Span residual) {
  formula::Jet jet = jets_.compute(mesh_, x.data());
  std::array<Vector, 2> images = start_;
  for (const int a : {0, 1}) combine(1, images[a], 1, {jet[formula::gradient_slot(a)], size()}, images[a]);
  std::array<Vector, 3> hessian;
  formula::JetOutput out{};
  for (int k = 0; k < 3; ++k) {
    hessian[k].assign(size(), stretch_[k]);
    combine(1, hessian[k], 1, {jet[plane_hessian[k]], size()}, hessian[k]);
    jet[plane_hessian[k]] = hessian[k].data();
    out[plane_hessian[k]] = coefficients_[plane_hessian[k]].data();
  }
  Vector right = source_;
  if (data_.target) follow_target(images, right);
  const double factor =
      (stretch_[0] * stretch_[2] - stretch_[1] * stretch_[1]) * std::exp(dot(mean_weights_, x) / scale_);
  for (std::size_t i = 0; i < size(); ++i)
    residual[i] = right[i] = factor * (state_.share == 1 ? right[i] : std::pow(right[i], state_.share));
  Vector& by_value = coefficients_[formula::value_slot];
  equations::least_root(2, {size(), jet, {}}, residual.data(), out, by_value.data());
  for (std::size_t i = 0; i < size(); ++i) {
    for (const int a : {0, 1})
      coefficients_[formula::gradient_slot(a)][i] *= -state_.share * by_value[i] * right[i];
    by_value[i] *= right[i] / scale_;
  }
  for (BoundaryNode& own : boundary_) {
    const geometry::Gauge gauge =
        geometry::gauge_at(*data_.onto, {images[0][own.node], images[1][own.node], 0});
    residual[own.node] -= own.penalty * (gauge.value - std::lerp(own.start, 1, state_.share));
    own.slope = gauge.slope;
  }
  if (!std::exchange(is_fitted_, true)) update_preconditioner(0);
}

bool ConvexTransportSystem::update_preconditioner(double /*iterations*/) {
  if (!diagonalisation_) modal_.fit(mesh_, {coefficients_});
  return !diagonalisation_;
}

void ConvexTransportSystem::precondition(ConstSpan in, Span out) {
  diagonalisation_ ? diagonalisation_->solve(in, out, work_) : modal_.solve(in, out);
}

void ConvexTransportSystem::apply(ConstSpan in, Span out) {
  const formula::Jet jet = jets_.compute(mesh_, in.data());
  std::vector<Product> terms;
  for (int slot = 1; slot < formula::slot_count; ++slot) {
    if (!coefficients_[slot].empty()) terms.push_back({coefficients_[slot].data(), 0, jet[slot]});
  }
  sum_products(terms, out);
  combine(1, out, dot(mean_weights_, in), coefficients_[formula::value_slot], out);
  for (const BoundaryNode& own : boundary_) {
    for (const int a : {0, 1})
      out[own.node] -= own.penalty * own.slope[a] * jet[formula::gradient_slot(a)][own.node];
  }
  precondition(out, out);
}

}  // namespace specvmm::galerkin
