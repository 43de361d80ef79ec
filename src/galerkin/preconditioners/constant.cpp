#include "galerkin/preconditioners/constant.hpp"

#include <algorithm>
#include <cmath>

namespace specvmm::galerkin {
namespace {

using formula::hessian_slot;

bool is_near(double a, double b) { return std::abs(a - b) <= 0.2 * std::abs(a); }

}  // namespace

std::pair<double, double> typical(const Vector& values) {
  if (values.empty()) return {0, 0};
  constexpr std::size_t count = 63;
  std::array<double, count> sample{};
  double position = 0;
  double mean = 0;
  for (double& value : sample) {
    position += 0.6180339887498949;
    position -= position >= 1 ? 1 : 0;
    value = values[static_cast<std::size_t>(position * static_cast<double>(values.size()))];
    if (!std::isfinite(value)) value = 0;
    mean += std::abs(value) / count;
  }
  std::ranges::nth_element(sample, sample.begin() + count / 2);
  return {sample[count / 2], mean};
}

ConstantOperator typical_operator(const Mesh& mesh, const JetArrays& coefficients, double viscosity,
                                  double shift) {
  ConstantOperator op{{}, 0, viscosity};
  std::array<double, 3> mean{};
  for (int a = 0; a < mesh.dimension(); ++a) {
    std::tie(op.diffusion[a], mean[a]) = typical(coefficients[hessian_slot(a, a)]);
  }
  // Every term takes the sign of the leading one, so that no mode's symbol is near zero.
  const double sign = std::copysign(1.0, viscosity);
  const bool vanishes = viscosity == 0 && shift == 0 && mean == std::array<double, 3>{};
  for (int a = 0; a < mesh.dimension(); ++a) {
    op.diffusion[a] = sign * (vanishes ? 1 : std::max(sign * op.diffusion[a], 0.2 * mean[a]));
  }
  op.reaction = sign * std::max(sign * (shift - typical(coefficients[formula::value_slot]).first), 0.0);
  return op;
}

bool ConstantPreconditioner::is_exact() const {
  return op_.viscosity == 0 || condition_ == Condition::laplacian || condition_ == Condition::moment;
}

bool ConstantPreconditioner::fit(const Mesh& mesh, const ConstantOperator& op) {
  bool suffices = inner_ && op.viscosity == op_.viscosity && is_near(op.reaction, op_.reaction);
  for (int a = 0; a < mesh.dimension(); ++a) {
    suffices = suffices && mesh.metric(a) == metric_[a] && is_near(op.diffusion[a], op_.diffusion[a]);
    metric_[a] = mesh.metric(a);
  }
  if (suffices) return false;
  if ((op.viscosity == 0) != (op_.viscosity == 0)) inner_ = outer_ = std::nullopt;
  op_ = op;
  work_.resize(mesh.interior().size());
  const auto set = [&](std::optional<FastDiagonalisation>& solver, TensorModes modes,
                       const ConstantOperator& factor) {
    if (solver) {
      solver->set(mesh, factor);
    } else {
      solver.emplace(mesh, std::move(modes), factor);
    }
  };
  if (is_exact() || condition_ == Condition::neumann) {
    set(inner_, is_exact() ? modes_of(mesh) : clamped_modes_of(mesh), op);
    return true;
  }
  // a Δ − c − ε Δ² ≈ (α − ε Δ)(Δ − c/α): Neumann for w = Δu outside, Dirichlet for u inside. Without a and c
  // the first factor is singular, and α only keeps it invertible.
  const double diffusion = (op.diffusion[0] + op.diffusion[1] + op.diffusion[2]) / mesh.dimension();
  const double alpha = std::copysign(std::max({std::abs(diffusion), std::sqrt(op.reaction * op.viscosity),
                                               1e-6 * std::abs(op.viscosity) * metric_[0] * metric_[0]}),
                                     op.viscosity);
  set(outer_, modes_of(mesh, spectral::neumann), {{-op.viscosity, -op.viscosity, -op.viscosity}, -alpha});
  set(inner_, modes_of(mesh), {{1, 1, 1}, op.reaction / alpha});
  return true;
}

void ConstantPreconditioner::solve(ConstSpan in, Span out) {
  if (outer_) outer_->solve(in, out, work_);
  inner_->solve(outer_ ? out : in, out, work_);
}

}  // namespace specvmm::galerkin
