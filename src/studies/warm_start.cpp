#include "studies/warm_start.hpp"

#include <algorithm>
#include <cmath>

#include "studies/diagnostics.hpp"
#include "studies/solution_access.hpp"
#include "studies/walk.hpp"

namespace specvmm::studies {
namespace {

/// On a stable branch a uniform source pushes u down everywhere, as the maximum principle has it. Past a fold
/// the leading eigenvalue has changed sign, and u rises somewhere.
bool is_stable(Tracker& tracker) {
  galerkin::System& system = tracker.system();
  const Vector source(system.size(), std::copysign(1.0, tracker.state().viscosity));
  Vector right(system.size());
  Vector response(system.size());
  system.precondition(source, right);
  return tracker.study().newton().solve_linear(system, right, response, 1e-3, 100).reduction < 1e-2 &&
         std::ranges::max(response) < 0.01 * max_abs(response);
}

}  // namespace

std::optional<Tracker> adopt_guess(Study& study, const galerkin::State& state) {
  const std::optional<Solution>& guess = study.settings().guess;
  if (!guess || guess->dimension() != study.model().dimension()) return std::nullopt;
  Tracker tracker(study, coarsest(study.data(), study.settings().basis), {study.first_form()}, state);
  while (true) {
    tracker.x = tracker.system().unknowns(SolutionAccess::field(*guess));
    const std::optional<Resolution> next = finer_for_path(tracker, 3 * resolved_tail);
    if (!next) return tracker;
    tracker.change_resolution(*next);
  }
}

std::optional<Tracker> warm_start(Study& study, const galerkin::State& state) {
  std::optional<Tracker> tracker = adopt_guess(study, state);
  if (!tracker) return std::nullopt;
  study.announce("starting from the guess at eps", state.viscosity, tracker->grid().resolution());
  const bool is_good = tracker->correct({1e-6, 7, 1, 0.03, 150}).converged && is_stable(*tracker) &&
                       !finer_for_path(*tracker, suspect_tail) &&
                       non_elliptic_share(tracker->system(), state.viscosity == 0 ? 0 : 0.25) == 0;
  return is_good ? std::move(tracker) : std::nullopt;
}

}  // namespace specvmm::studies
