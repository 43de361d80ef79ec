#include "galerkin/preconditioners/adaptive.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/memory.hpp"
#include "galerkin/preconditioners/differences.hpp"
#include "tuning/newton.hpp"

namespace specvmm::galerkin {
namespace {

bool can_use_differences(const Mesh& mesh) {
  constexpr double bytes_for_each_node = 6000;
  return mesh.dimension() <= 2 && !mesh.is_curved() &&
         bytes_for_each_node * static_cast<double>(mesh.active().size()) <
             std::min(3e9, 0.4 * usable_memory());
}

}  // namespace

int AdaptivePreconditioner::patience(const Mesh& mesh) const {
  if (choice_.prefers_differences.has_value() || mesh.dimension() == 1 || !can_use_differences(mesh))
    return std::numeric_limits<int>::max();
  return differences_ ? tuning::differences_patience : tuning::diagonalisation_patience;
}

bool AdaptivePreconditioner::update(const Mesh& mesh, const LinearOperator& jacobian, double iterations) {
  const double viscosity = jacobian.viscosity;
  if (mesh.is_curved()) {
    (modal_ ? *modal_ : modal_.emplace(condition_)).fit(mesh, jacobian);
    return true;
  }
  if (mesh.dimension() == 1) {
    band_.emplace(difference_jacobian(mesh, jacobian, condition_));
    return true;
  }
  if (!choice_.prefers_differences && differences_ && iterations > 0) {
    choice_.prefers_differences = tuning::cost_of_differences * iterations < to_beat_;
  }
  // Scaling the rows of a divergence would hide the slow mode of a stiff patch, unless a time step holds
  // that.
  const bool may_weigh = viscosity == 0 && (jacobian.conductivity == nullptr || jacobian.shift > 0);
  if (may_weigh && !choice_.needs_weights && !mesh.is_graded() && !differences_ &&
      (iterations > tuning::unweighted_iterations || mesh.has(spectral::End::free))) {
    choice_.needs_weights = true;
    iterations = 0;
  }
  // Masking a fast diagonalisation does not clamp a plate along the edge of its contact.
  if (jacobian.pins != nullptr && viscosity != 0) choice_.prefers_differences = true;
  // At a free side the drift outweighs the diffusion, and only differences follow it.
  if (mesh.has(spectral::End::free) && (viscosity == 0 || jacobian.robin != Robin{}))
    choice_.prefers_differences = true;
  const bool is_trial = !choice_.prefers_differences && iterations > tuning::struggling_iterations;
  if (is_trial) to_beat_ = iterations;
  if (!(is_trial || choice_.prefers_differences == true) || !can_use_differences(mesh)) {
    const bool changes = differences_ || weighted_;
    differences_.reset();
    if (mesh.is_graded() || (may_weigh && choice_.needs_weights)) {
      if (!weighted_) weighted_.emplace();
      weighted_->fit(mesh, jacobian.coefficients, std::copysign(1.0, viscosity), jacobian.shift,
                     jacobian.robin);
      return true;
    }
    weighted_.reset();
    ConstantOperator op = typical_operator(mesh, jacobian.coefficients, viscosity, jacobian.shift);
    op.robin = jacobian.robin;
    return constant_.fit(mesh, op) || changes;
  }
  const bool has_drifted = std::abs(viscosity - factored_viscosity_) > 0.3 * std::abs(viscosity);
  if (differences_ && iterations < tuning::stale_factor_iterations && !has_drifted) return false;
  differences_.reset();
  differences_.emplace(difference_jacobian(mesh, jacobian, condition_));
  factored_viscosity_ = viscosity;
  return true;
}

const ConstantOperator* AdaptivePreconditioner::exact() const {
  return !differences_ && !weighted_ && constant_.is_exact() ? &constant_.fitted() : nullptr;
}

void AdaptivePreconditioner::solve(ConstSpan in, Span out) {
  if (modal_) return modal_->solve(in, out);
  if (!differences_ && !band_) return weighted_ ? weighted_->solve(in, out) : constant_.solve(in, out);
  if (in.data() != out.data()) std::ranges::copy(in, out.begin());
  band_ ? band_->solve(out) : differences_->solve(out);
}

}  // namespace specvmm::galerkin
