#include "galerkin/transport_system.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "equations/root_form.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::galerkin {
namespace {

using formula::gradient_slot;
using formula::hessian_slot;
using formula::slot_count;
using formula::value_slot;

constexpr std::size_t block = 1024;
using Block = std::array<double, block>;

}  // namespace

TransportSystem::TransportSystem(Mesh mesh, Densities densities, State state)
    : mesh_(std::move(mesh)),
      densities_(std::move(densities)),
      state_(std::move(state)),
      source_(spectral::tabulate(densities_.source(mesh_.highest_degree()), mesh_.active_positions())),
      target_(densities_.target ? densities_.target(mesh_.highest_degree()) : Function()),
      slots_(formula::hessian_slots(mesh_.dimension()) |
             (target_ ? formula::gradient_slots(mesh_.dimension()) : 0)),
      jets_(mesh_, Jets::Over::active, slots_),
      preconditioner_(mesh_, modes_of(mesh_), typical_operator()),
      work_(size()) {
  const int dimension = mesh_.dimension();
  spectral::Coordinates weights;
  for (int a = 0; a < dimension; ++a) weights.push_back(mesh_.axis(a).interior_weights());
  const double area = std::pow(mesh_.region().longest(), 2);
  const auto product = [&](std::size_t count, const formula::Points& factors, double* values) {
    std::fill_n(values, count, 1 / area);
    for (int a = 0; a < dimension; ++a) multiply({values, count}, {factors[a], count}, {values, count});
  };
  balance_weights_ = spectral::tabulate(product, weights);
  for (int a = 0; a < dimension && target_; ++a)
    positions_[a] = spectral::spread_along(a, mesh_.active_positions());
  for (int slot = 0; slot < slot_count; ++slot) {
    if (slots_[slot] || slot == value_slot) coefficients_[slot].resize(size());
  }
}

// The Jacobian at the identity map. At any other, the Hessian's coefficients still have trace 1.
ConstantOperator TransportSystem::typical_operator() const {
  const double share = 1.0 / mesh_.dimension();
  return {{share, share, share}, share / std::pow(mesh_.region().longest(), 2), state_.viscosity};
}

void TransportSystem::set(const State& state) {
  if (std::exchange(state_, state).viscosity != state.viscosity)
    preconditioner_.set(mesh_, modes_of(mesh_), typical_operator());
}

Field TransportSystem::field(ConstSpan x) const {
  std::vector<spectral::AxisOperator> extensions;
  for (int a = 0; a < mesh_.dimension(); ++a) extensions.push_back(mesh_.axis(a).space().extension());
  return {mesh_, spectral::apply_each(extensions, mesh_.active(), x.data())};
}

Vector TransportSystem::unknowns(const Field& field) const {
  Vector x(size());
  mesh_.gather(field.on(mesh_).values().data(), x.data());
  return x;
}

double TransportSystem::magnitude(ConstSpan /*x*/) const {
  return mesh_.region().shortest() * mesh_.region().longest();
}

// A density is known only by its values, so its slopes are differences, taken towards the middle.
void TransportSystem::follow_target(std::size_t first, std::size_t count, const formula::Jet& jet,
                                    double* density) {
  constexpr double step = 1e-8;
  std::array<Block, 3> moved;
  formula::Points points{};
  for (int a = 0; a < mesh_.dimension(); ++a) {
    const bool is_periodic = mesh_.axis(a).is_periodic();
    const double metric = mesh_.metric(a);
    for (std::size_t i = 0; i < count; ++i) {
      const double position = positions_[a][first + i] + metric * jet[gradient_slot(a)][i];
      const double inside = is_periodic ? std::remainder(position, 2) : position;
      moved[a][i] = inside > 1 ? 1 : inside > -1 ? inside : -1;
    }
    points[a] = moved[a].data();
  }
  target_(count, points, density);
  Block nudged;
  for (int a = 0; a < mesh_.dimension(); ++a) {
    for (std::size_t i = 0; i < count; ++i) nudged[i] = moved[a][i] - std::copysign(step, moved[a][i]);
    formula::Points beside = points;
    beside[a] = nudged.data();
    double* slope = &coefficients_[gradient_slot(a)][first];
    target_(count, beside, slope);
    const double metric = mesh_.metric(a);
    for (std::size_t i = 0; i < count; ++i) {
      const double rate = metric * (slope[i] / density[i] - 1) / (nudged[i] - moved[a][i]);
      slope[i] = std::abs(moved[a][i]) < 1 || mesh_.axis(a).is_periodic() ? rate : 0;
    }
  }
}

void TransportSystem::evaluate_part(std::size_t first, std::size_t count, formula::Jet jet, double balance,
                                    double* residual) {
  const int dimension = mesh_.dimension();
  Block right;
  std::fill_n(right.begin(), count, 1);
  if (target_) follow_target(first, count, jet, right.data());
  for (std::size_t i = 0; i < count; ++i) right[i] = source_[first + i] / right[i];
  for (std::size_t i = 0; i < count && state_.share != 1; ++i) right[i] = std::pow(right[i], state_.share);
  const double factor = std::exp(balance);
  for (std::size_t i = 0; i < count; ++i) residual[i] = right[i] *= factor;

  std::array<Block, 3> diagonal;
  for (int a = 0; a < dimension; ++a) {
    for (std::size_t i = 0; i < count; ++i) diagonal[a][i] = 1 + jet[hessian_slot(a, a)][i];
    jet[hessian_slot(a, a)] = diagonal[a].data();
  }
  formula::JetOutput out{};
  for (int slot = 0; slot < slot_count; ++slot)
    out[slot] = coefficients_[slot].empty() ? nullptr : &coefficients_[slot][first];
  equations::least_root(dimension, {count, jet, {}}, residual, out, out[value_slot]);
  for (std::size_t i = 0; i < count; ++i) out[value_slot][i] *= right[i];
  for (int a = 0; a < dimension && target_; ++a) {
    for (std::size_t i = 0; i < count; ++i) out[gradient_slot(a)][i] *= -state_.share * out[value_slot][i];
  }
}

void TransportSystem::subtract_viscous_term(ConstSpan x, Span out) {
  if (state_.viscosity == 0) return;
  const auto add_laplacian = [this](const double* in, double* sum, double factor) {
    for (int a = 0; a < mesh_.dimension(); ++a) {
      mesh_.axis(a).space().derivatives().second.add(mesh_.active(), a, in, sum,
                                                     factor * std::pow(mesh_.metric(a), 2));
    }
  };
  std::ranges::fill(work_, 0.0);
  add_laplacian(x.data(), work_.data(), 1);
  add_laplacian(work_.data(), out.data(), -state_.viscosity);
}

void TransportSystem::evaluate(ConstSpan x, Span residual) {
  const double kappa = balance(x);
  jets_.sweep(mesh_, x.data(), [&](std::size_t first, std::size_t count, const formula::Jet& jet) {
    for (std::size_t done = 0; done < count; done += block)
      evaluate_part(first + done, std::min(block, count - done), shifted(jet, done), kappa,
                    &residual[first + done]);
  });
  subtract_viscous_term(x, residual);
}

void TransportSystem::precondition(ConstSpan in, Span out) { preconditioner_.solve(in, out, work_); }

void TransportSystem::apply(ConstSpan in, Span out) {
  const double kappa = balance(in);
  jets_.sweep(mesh_, in.data(), [&](std::size_t first, std::size_t count, const formula::Jet& jet) {
    const Span part = out.subspan(first, count);
    std::array<Product, slot_count> terms{};
    std::size_t used = 0;
    for (int slot = 0; slot < slot_count; ++slot) {
      if (slots_[slot]) terms[used++] = {&coefficients_[slot][first], 0, jet[slot]};
    }
    sum_products({terms.data(), used}, part);
    combine(1, part, kappa, {&coefficients_[value_slot][first], count}, part);
  });
  subtract_viscous_term(in, out);
  precondition(out, out);
}

}  // namespace specvmm::galerkin
