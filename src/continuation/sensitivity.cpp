#include "continuation/sensitivity.hpp"

#include "continuation/turn_refinement.hpp"
#include "tuning/newton.hpp"

namespace specvmm::continuation {
namespace {

/// The share by which ε moves in a difference quotient. The data may depend on it too.
constexpr double nudge = 0.02;

bool move_eps(Branch& branch, double eps) { return branch.move(Parameter::named("eps", eps), eps); }

}  // namespace

std::optional<double> eps_effect(Branch& branch) {
  const double eps = branch.state().viscosity;
  Vector change(branch.x.size());
  Vector work(branch.x.size());
  if (!move_eps(branch, (1 + nudge) * eps)) return std::nullopt;
  branch.system().evaluate(branch.x, change);
  const Field nudged = branch.field();
  move_eps(branch, eps);
  galerkin::Discretisation& system = branch.system();
  system.evaluate(branch.x, work);
  combine(1, change, -1, work, change);
  system.precondition(change, work);
  if (!(branch.job().newton().solve_linear(system, work, change, 0.02, 100).reduction < 0.3))
    return std::nullopt;
  combine(1, branch.x, 1, change, change);
  return distance(nudged, system.field(change)) / nudge;
}

// As the parameter is stationary along the curve, any point near the turn has its value.
std::optional<double> eps_effect(const Branch& at_turn, solvers::BranchPoint turn, double p_scale) {
  Branch branch = at_turn.clone();
  const double before = branch.parameter().value(turn.p);
  if (!move_eps(branch, (1 + nudge) * branch.state().viscosity) ||
      !correct_across(branch, turn, p_scale, tuning::arrival).converged)
    return std::nullopt;
  return std::abs(branch.parameter().value(turn.p) - before) / nudge;
}

}  // namespace specvmm::continuation
