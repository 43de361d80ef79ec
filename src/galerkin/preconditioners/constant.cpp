#include "galerkin/preconditioners/constant.hpp"

#include <algorithm>
#include <cmath>
#include "tuning/newton.hpp"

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

double grounding(const Mesh& mesh, const ConstantOperator& op) {
  const double wave = mesh.is_anchored() ? 0 : std::pow(mesh.region().longest(), -2);
  return wave * (max_abs(op.diffusion) + std::abs(op.viscosity) * wave);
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
  op.reaction = sign * std::max(sign * op.reaction, grounding(mesh, op));
  return op;
}

bool differ(std::array<double, 2> a, std::array<double, 2> b, double metric) {
  const auto is_far = [&](int end) {
    return std::abs(std::log((metric / 2 + a[end]) / (metric / 2 + b[end]))) >
           std::log(tuning::stale_weights);
  };
  return is_far(0) || is_far(1);
}

TensorModes ConstantPreconditioner::adopt(const Mesh& mesh, const Robin& robin) {
  TensorModes modes = modes_of(mesh);
  for (int a = 0; a < mesh.dimension(); ++a) {
    if (!differ(robin[a], {}, mesh.metric(a))) {
      op_.robin[a] = {};
      continue;
    }
    if (op_.robin[a] == std::array{0.0, 0.0} || differ(robin[a], op_.robin[a], mesh.metric(a))) {
      op_.robin[a] = robin[a];
      const bool repeats = a > 0 && &mesh.axis(a) == &mesh.axis(a - 1) &&
                           mesh.metric(a) == mesh.metric(a - 1) && robin[a] == op_.robin[a - 1];
      robin_modes_[a] =
          repeats
              ? robin_modes_[a - 1]
              : std::make_shared<const spectral::Modes>(
                    diffusive_space(mesh.axis(a))
                        .weighted_modes({}, {robin[a][0] / mesh.metric(a), robin[a][1] / mesh.metric(a)}));
    }
    modes[a] = robin_modes_[a].get();
  }
  return modes;
}

bool ConstantPreconditioner::fit(const Mesh& mesh, const ConstantOperator& op) {
  bool suffices = inner_ && op.viscosity == op_.viscosity && is_near(op.reaction, op_.reaction);
  for (int a = 0; a < mesh.dimension(); ++a) {
    suffices = suffices && mesh.metric(a) == metric_[a] && is_near(op.diffusion[a], op_.diffusion[a]) &&
               !differ(op.robin[a], op_.robin[a], mesh.metric(a));
    metric_[a] = mesh.metric(a);
  }
  if (suffices) return false;
  TensorModes modes = adopt(mesh, op.robin);
  op_ = {op.diffusion, op.reaction, op.viscosity, op_.robin};
  work_.resize(mesh.active().size());
  const auto set = [&](std::optional<FastDiagonalisation>& solver, TensorModes its_modes,
                       const ConstantOperator& factor) {
    if (!solver) solver.emplace(mesh);
    solver->set(mesh, std::move(its_modes), factor);
  };
  const bool has_robin = op_.robin != Robin{};
  bool is_bent = false;
  for (int a = 0; a < mesh.dimension() && op.viscosity != 0; ++a) is_bent |= bends(mesh.axis(a), condition_);
  const bool has_flux = condition_ == Condition::flux && mesh.is_anchored();
  const bool splits = op.viscosity != 0 && (has_flux || (has_robin && !is_bent));
  is_exact_ = !has_robin && !is_bent && !splits && !mesh.has(spectral::End::free);
  if (!splits) {
    for (int a = 0; a < mesh.dimension() && is_bent; ++a) {
      if (bends(mesh.axis(a), condition_))
        modes[a] = &mesh.axis(a).space().bending_modes(condition_ == Condition::neumann);
    }
    outer_.reset();
    set(inner_, std::move(modes), op);
    return true;
  }
  // a Δ − c − ε Δ² ≈ (α − ε Δ)(Δ − c/α), with the conditions of w = Δu outside and those of u inside. Without
  // a and c the first factor may be singular, and α only keeps it invertible.
  const double diffusion = (op.diffusion[0] + op.diffusion[1] + op.diffusion[2]) / mesh.dimension();
  const double alpha = std::copysign(std::max({std::abs(diffusion), std::sqrt(op.reaction * op.viscosity),
                                               1e-6 * std::abs(op.viscosity) * metric_[0] * metric_[0]}),
                                     op.viscosity);
  TensorModes outer;
  for (int a = 0; a < mesh.dimension(); ++a)
    outer.push_back(&space_of_laplacian(mesh.axis(a), condition_).modes());
  set(outer_, std::move(outer), {{-op.viscosity, -op.viscosity, -op.viscosity}, -alpha});
  set(inner_, std::move(modes), {{1, 1, 1}, op.reaction / alpha});
  return true;
}

void ConstantPreconditioner::solve(ConstSpan in, Span out) {
  if (outer_) outer_->solve(in, out, work_);
  inner_->solve(outer_ ? out : in, out, work_);
}

}  // namespace specvmm::galerkin
