#include "specvmm/fold.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "studies/boundary_checks.hpp"
#include "studies/diagnostics.hpp"
#include "studies/fold_search.hpp"
#include "studies/solution_access.hpp"
#include "studies/starter.hpp"
#include "studies/trace.hpp"

namespace specvmm {
namespace studies {
namespace {

BranchPoint branch_point(const Tracker& tracker, double arclength) {
  spectral::Field field = tracker.field();
  const auto [low, high] = extremes(field);
  return {tracker.knob().value(tracker.p()), arclength, low, high, SolutionAccess::make(std::move(field))};
}

/// Adds the points on one side of the turn, until p is as far from it as `reach`.
void add_side(const Tracker& at_turn, const solvers::Turn& turn, const Sweep& sweep, double side,
              double reach, std::vector<BranchPoint>& branch) {
  constexpr double step = 0.04;
  const int most_steps = side < 0 ? 150 : 35;
  Tracker tracker = at_turn.clone();
  solvers::BranchPoint start = turn.point;
  scale(side, start.dx, start.dx);
  Trace trace(tracker, std::move(start), sweep.scale_at(turn.point.p), {1e-4, 1e-7});
  for (int count = 0; count < most_steps && trace.advance(step); ++count) {
    if (std::abs(tracker.p() - turn.point.p) > reach || !sweep.contains(tracker.p())) break;
    branch.push_back(branch_point(tracker, side * trace.length()));
  }
}

void add_branch(Study& study, const Found& found, const Sweep& sweep, std::vector<BranchPoint>& branch) {
  const solvers::Turn& turn = found.turning.turn;
  const double reach = std::max(1.05 * std::abs(turn.point.p - sweep.start), sweep.scale_at(turn.point.p));
  branch.push_back(branch_point(*found.tracker, 0));
  try {
    for (const double side : {-1, 1}) add_side(*found.tracker, turn, sweep, side, reach, branch);
  } catch (const OutOfTime&) {
    study.warn("The branch is cut short, because max-seconds is spent.");
  }
  std::ranges::sort(branch, {}, &BranchPoint::arclength);
}

void find_fold(Study& study, const FoldSearch& search, FoldResult& result) {
  const Sweep sweep(study, search);
  Found found = search_for_turn(study, sweep, study.target(), study.settings().tol, !search.branch);
  result.message = found.message;
  if (!found.tracker && study.target().viscosity == 0)
    result.message += " If the solution at the fold is singular, limit can find it by letting eps go to 0.";
  if (!found.tracker) return;
  const Turning& turning = found.turning;
  describe(found.tracker->field(), study.model(), found.tracker->state().parameters, result);
  study.report_form(found.tracker->variant().form, result);
  result.eps = found.tracker->state().viscosity;
  result.critical = turning.value;
  result.critical_parameter = turning.parameter;
  result.error_estimate = turning.error;
  study.conclude(turning.obstacle, std::abs(turning.value), "the critical value", result);
  if (search.branch) add_branch(study, found, sweep, result.branch);
}

}  // namespace
}  // namespace studies

FoldResult fold(const Problem& problem, const FoldSearch& search, const Settings& settings) {
  studies::Study study(problem, settings);
  if (problem.form == Form::root) studies::check_root_load(study);
  FoldResult result;
  result.eps = problem.eps;
  if (problem.eps != 0 && problem.bc == Condition::neumann) {
    if (const auto conflict = studies::neumann_conflict(study.model(), study.model().parameters()))
      study.warn(*conflict);
  }
  try {
    studies::find_fold(study, search, result);
  } catch (const studies::OutOfTime&) {
    result.message = fmt::format("No fold was found within max-seconds = {:g}.", settings.max_seconds);
  }
  study.finish(result);
  return result;
}

}  // namespace specvmm
