#include "studies/path/warm_start.hpp"

#include <algorithm>
#include <cmath>

#include "studies/ellipticity.hpp"
#include "studies/solution_access.hpp"
#include "tuning/continuation.hpp"
#include "tuning/newton.hpp"

namespace specvmm::studies {
namespace {

/// On a stable branch a uniform source pushes u down everywhere, as the maximum principle has it. Past a fold
/// the leading eigenvalue has changed sign, and u rises somewhere.
bool is_stable(Branch& branch) {
  solvers::System& system = branch.system();
  const Vector source(system.size(), std::copysign(1.0, branch.state().viscosity));
  Vector right(system.size());
  Vector response(system.size());
  system.precondition(source, right);
  return branch.job().newton().solve_linear(system, right, response, 1e-3, 100).reduction < 1e-2 &&
         std::ranges::max(response) < 0.01 * max_abs(response);
}

}  // namespace

std::optional<Branch> adopt_guess(Study& study, const State& state) {
  const std::optional<Solution>& guess = study.settings().guess;
  if (!guess || guess->dimension() != study.model().dimension()) return std::nullopt;
  if (!study.model().is_proper(state.parameters)) return std::nullopt;
  Branch branch = study.branch(study.coarsest(), {study.first_form()}, state);
  for (std::optional next = branch.resolution(); next;
       next = branch.finer_for_path(tuning::loosely_resolved_tail))
    branch.regrid(*next, SolutionAccess::field(*guess));
  return branch;
}

std::optional<Branch> warm_start(Study& study, const State& state) {
  std::optional<Branch> branch = adopt_guess(study, state);
  if (!branch) return std::nullopt;
  branch->announce("starting from the guess at eps", state.viscosity);
  const bool is_good = branch->correct(tuning::from_guess).converged && is_stable(*branch) &&
                       !branch->finer_for_path(tuning::suspect_tail) &&
                       non_elliptic_share(branch->system(), state.viscosity == 0 ? 0 : 0.25) == 0;
  return is_good ? std::move(branch) : std::nullopt;
}

}  // namespace specvmm::studies
