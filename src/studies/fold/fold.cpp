#include "specvmm/fold.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "continuation/arclength.hpp"
#include "continuation/sensitivity.hpp"
#include "continuation/solution_refinement.hpp"
#include "studies/boundary_checks.hpp"
#include "studies/fold/search.hpp"
#include "studies/path/starter.hpp"
#include "studies/report.hpp"
#include "studies/solution_access.hpp"

namespace specvmm {
namespace studies {
namespace {

BranchPoint branch_point(const Branch& branch, double arclength) {
  geometry::Field field = branch.field();
  const auto [low, high] = extremes(field);
  return {branch.parameter().value(branch.p()), arclength, low, high, SolutionAccess::make(std::move(field))};
}

/// Adds the points on one side of the turn, until p is as far from it as `reach`.
void add_side(const Branch& at_turn, const solvers::Turn& turn, const Sweep& sweep, double side, double reach,
              std::vector<BranchPoint>& points) {
  constexpr double step = 0.04;
  const int most_steps = side < 0 ? 150 : 35;
  Branch branch = at_turn.clone();
  solvers::BranchPoint start = turn.point;
  scale(side, start.dx, start.dx);
  continuation::ArclengthContinuation arc(branch, std::move(start), sweep.scale_at(turn.point.p),
                                          {1e-4, 1e-7});
  for (int count = 0; count < most_steps && arc.advance(step); ++count) {
    if (std::abs(branch.p() - turn.point.p) > reach || !sweep.contains(branch.p())) break;
    points.push_back(branch_point(branch, side * arc.length()));
  }
}

/// The same for the one side that an end has. The points crowd towards it.
void add_approach(const Branch& at_end, const solvers::Turn& end, const Sweep& sweep, double reach,
                  std::vector<BranchPoint>& points) {
  constexpr int count = 30;
  Branch branch = at_end.clone();
  for (int k = 1; k <= count; ++k) {
    const double distance = reach * std::pow(k / (count + 1.0), 3);
    const double p = end.point.p + std::copysign(distance, end.curvature);
    if (!sweep.contains(p) || !branch.move_to(p) || !continuation::solve_level(branch, 1e-7).converged) break;
    points.push_back(branch_point(branch, -distance / sweep.scale_at(end.point.p)));
  }
}

void add_branch(Study& study, const Found& found, const Sweep& sweep, std::vector<BranchPoint>& points) {
  const solvers::Turn& turn = found.turning.turn;
  const double reach = std::max(1.05 * std::abs(turn.point.p - sweep.start), sweep.scale_at(turn.point.p));
  points.push_back(branch_point(*found.branch, 0));
  const auto add_sides = [&] {
    if (found.turning.is_end) return add_approach(*found.branch, turn, sweep, reach, points);
    for (const double side : {-1, 1}) add_side(*found.branch, turn, sweep, side, reach, points);
  };
  if (!study.attempt(add_sides)) study.warn("The branch is cut short, because max-seconds is spent.");
  std::ranges::sort(points, {}, &BranchPoint::arclength);
}

void find_fold(Study& study, const FoldSearch& search, FoldResult& result) {
  const Sweep sweep(study, search);
  Found found = search_for_turn(study, sweep, with_bend_of_g(study, study.target()), study.form(),
                                study.settings().tol, !search.branch);
  result.message = found.message;
  if (!found.branch) return;
  const continuation::Turning& turning = found.turning;
  describe(found.branch->field(), study.model(), found.branch->state().parameters, result);
  study.report_form(found.branch->form(), result);
  result.eps = found.branch->state().viscosity;
  result.critical = turning.value;
  result.critical_parameter = turning.parameter;
  result.error_estimate = turning.error;
  conclude(study, turning.obstacle, sweep.size_at(turning.turn.point.p), "the critical value", result);
  if (result.eps != 0 && turning.parameter != "eps")
    study.attempt([&] {
      result.eps_effect = eps_effect(*found.branch, turning.turn.point, sweep.scale_at(turning.turn.point.p));
    });
  if (search.branch) add_branch(study, found, sweep, result.branch);
}

}  // namespace
}  // namespace studies

FoldResult fold(const Problem& problem, const FoldSearch& search, const Settings& settings) {
  studies::Study study(problem, settings);
  FoldResult result;
  result.eps = problem.eps;
  studies::warn_of_neumann_conflict(study);
  if (!study.attempt([&] { studies::find_fold(study, search, result); }))
    result.message = fmt::format("No fold was found within max-seconds = {:g}.", settings.max_seconds);
  study.finish(result);
  return result;
}

}  // namespace specvmm
