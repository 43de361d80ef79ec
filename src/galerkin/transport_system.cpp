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

spectral::Coordinates interior_positions(const spectral::Grid& grid) {
  return spectral::Grid(grid.resolution(), std::vector<Bounds>(grid.dimension(), {-1, 1})).interior_nodes();
}

/// The shortest and the longest.
std::pair<double, double> side_range(const spectral::Grid& grid) {
  std::vector<double> sides;
  for (const Bounds& side : grid.box()) sides.push_back(side.upper - side.lower);
  return {std::ranges::min(sides), std::ranges::max(sides)};
}

}  // namespace

TransportSystem::TransportSystem(spectral::Grid grid, const Function& source, Function target)
    : grid_(std::move(grid)),
      source_(spectral::tabulate(source, interior_positions(grid_))),
      target_(std::move(target)),
      shortest_(side_range(grid_).first),
      longest_(side_range(grid_).second),
      slots_(formula::hessian_slots(grid_.dimension()) | (target_ ? gradient_slots(grid_.dimension()) : 0)),
      jets_(grid_, Jets::Over::flat_interior, slots_),
      preconditioner_(grid_, Ends::flat, typical_operator()),
      work_(size()) {
  const int dimension = grid_.dimension();
  spectral::Coordinates weights;
  for (int a = 0; a < dimension; ++a) weights.push_back(grid_.axis(a).interior_weights());
  const auto product = [&](std::size_t count, const formula::Points& factors, double* values) {
    for (std::size_t i = 0; i < count; ++i)
      values[i] =
          factors[0][i] * factors[1][i] * (dimension == 3 ? factors[2][i] : 1) / (longest_ * longest_);
  };
  balance_weights_ = spectral::tabulate(product, weights);
  for (int a = 0; a < dimension && target_; ++a)
    positions_[a] = spectral::spread_along(a, interior_positions(grid_));
  for (int slot = 0; slot < slot_count; ++slot) {
    if (slots_[slot] || slot == value_slot) coefficients_[slot].resize(size());
  }
}

// The Jacobian at the identity map. At any other, the Hessian's coefficients still have trace 1.
ConstantOperator TransportSystem::typical_operator() const {
  const double share = 1.0 / grid_.dimension();
  return {{share, share, share}, share / (longest_ * longest_), viscosity_};
}

void TransportSystem::set(double contrast, double viscosity) {
  contrast_ = contrast;
  if (std::exchange(viscosity_, viscosity) != viscosity) preconditioner_.set(grid_, typical_operator());
}

spectral::Field TransportSystem::field(ConstSpan x) const {
  std::vector<spectral::AxisOperator> extensions;
  for (int a = 0; a < grid_.dimension(); ++a) extensions.push_back(grid_.axis(a).flat().to_all_nodes);
  return {grid_, spectral::apply_each(extensions, grid_.interior(), x.data())};
}

Vector TransportSystem::unknowns(const spectral::Field& field) const {
  Vector x(size());
  grid_.gather(field.on(grid_).values().data(), x.data());
  return x;
}

double TransportSystem::magnitude(ConstSpan /*x*/) const { return shortest_ * longest_; }

// A density is known only by its values, so its slopes are differences, taken towards the middle.
void TransportSystem::follow_target(std::size_t first, std::size_t count, const formula::Jet& jet,
                                    double* density) {
  constexpr double step = 1e-8;
  std::array<Block, 3> moved;
  formula::Points points{};
  for (int a = 0; a < grid_.dimension(); ++a) {
    const double metric = grid_.metric(a);
    for (std::size_t i = 0; i < count; ++i) {
      const double position = positions_[a][first + i] + metric * jet[gradient_slot(a)][i];
      moved[a][i] = position > 1 ? 1 : position > -1 ? position : -1;
    }
    points[a] = moved[a].data();
  }
  target_(count, points, density);
  Block nudged;
  for (int a = 0; a < grid_.dimension(); ++a) {
    for (std::size_t i = 0; i < count; ++i) nudged[i] = moved[a][i] - std::copysign(step, moved[a][i]);
    formula::Points beside = points;
    beside[a] = nudged.data();
    double* slope = &coefficients_[gradient_slot(a)][first];
    target_(count, beside, slope);
    const double metric = grid_.metric(a);
    for (std::size_t i = 0; i < count; ++i) {
      const double rate = metric * (slope[i] / density[i] - 1) / (nudged[i] - moved[a][i]);
      slope[i] = std::abs(moved[a][i]) < 1 ? rate : 0;
    }
  }
}

void TransportSystem::evaluate_part(std::size_t first, std::size_t count, formula::Jet jet, double balance,
                                    double* residual) {
  const int dimension = grid_.dimension();
  Block right;
  std::fill_n(right.begin(), count, 1);
  if (target_) follow_target(first, count, jet, right.data());
  for (std::size_t i = 0; i < count; ++i) right[i] = source_[first + i] / right[i];
  for (std::size_t i = 0; i < count && contrast_ != 1; ++i) right[i] = std::pow(right[i], contrast_);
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
    for (std::size_t i = 0; i < count; ++i) out[gradient_slot(a)][i] *= -contrast_ * out[value_slot][i];
  }
}

void TransportSystem::subtract_viscous_term(ConstSpan x, Span out) {
  if (viscosity_ == 0) return;
  const auto add_laplacian = [this](const double* in, double* sum, double factor) {
    for (int a = 0; a < grid_.dimension(); ++a) {
      grid_.axis(a).flat().derivatives.second.add(grid_.interior(), a, in, sum,
                                                  factor * std::pow(grid_.metric(a), 2));
    }
  };
  std::ranges::fill(work_, 0.0);
  add_laplacian(x.data(), work_.data(), 1);
  add_laplacian(work_.data(), out.data(), -viscosity_);
}

void TransportSystem::evaluate(ConstSpan x, Span residual) {
  const double kappa = balance(x);
  jets_.sweep(grid_, x.data(), [&](std::size_t first, std::size_t count, const formula::Jet& jet) {
    for (std::size_t done = 0; done < count; done += block)
      evaluate_part(first + done, std::min(block, count - done), shifted(jet, done), kappa,
                    &residual[first + done]);
  });
  subtract_viscous_term(x, residual);
}

bool TransportSystem::update_preconditioner(double /*iterations*/) { return false; }

void TransportSystem::precondition(ConstSpan in, Span out) { preconditioner_.solve(in, out, work_); }

void TransportSystem::apply(ConstSpan in, Span out) {
  const double kappa = balance(in);
  jets_.sweep(grid_, in.data(), [&](std::size_t first, std::size_t count, const formula::Jet& jet) {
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
