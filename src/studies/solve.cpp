#include "specvmm/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "studies/boundary_checks.hpp"
#include "studies/diagnostics.hpp"
#include "studies/path.hpp"
#include "studies/refine.hpp"
#include "studies/starter.hpp"
#include "studies/warm_start.hpp"

namespace specvmm {
namespace studies {
namespace {

void report_no_path(const PathEnd& end, const galerkin::State& target, Result& result) {
  result.form = end.form;
  if (!end.turning) {
    result.status = Status::failed;
    result.message = "No solution was found. " + end.progress;
    return;
  }
  report_turning(*end.turning, target, result);
}

void report_answer(Study& study, Tracker& tracker, const Refined& refined, Result& result) {
  describe(*refined.field, study.model(), tracker.state().parameters, result);
  study.report_form(tracker.variant().form, result);
  result.error_estimate = refined.error;
  study.conclude(refined.obstacle, refined.field->range(), "the range of u", result);
  const double eps = tracker.state().viscosity;
  if (eps == 0 && std::signbit(eps)) {
    study.warn(
        "g is concave, so no convex function has these boundary values. This is the concave solution.");
  }
  if (const double share = refined.lost_at ? 0 : non_elliptic_share(tracker.system(), 0.25); share > 0) {
    study.warn(
        fmt::format("The equation is not elliptic at this solution, at {:.0f}% of the nodes away from the "
                    "boundary. The solution "
                    "may have no limit as eps goes to 0.",
                    std::ceil(100 * share)));
  }
}

void solve_at(Study& study, const galerkin::State& target, Result& result) {
  Resolution resolution = coarsest(study.data(), study.settings().basis);
  Form form = study.form();
  for (int attempt = 0; attempt < 4; ++attempt) {
    PathEnd end;
    if (attempt == 0) end.tracker = warm_start(study, target);
    if (!end.tracker) end = find_path(study, target, resolution, form);
    if (!end.tracker) {
      if (!result.solution || end.turning) {
        result = {};
        report_no_path(end, target, result);
      }
      return;
    }
    const Refined refined = refine(*end.tracker, study.settings().tol, true);
    if (refined.field && std::isfinite(refined.error) &&
        (refined.error < result.error_estimate || !refined.lost_at)) {
      report_answer(study, *end.tracker, refined, result);
    } else if (!result.solution) {
      result.message =
          fmt::format("A solution at a low degree could not be confirmed: {}.", refined.obstacle);
    }
    // A solution that a higher degree loses may have been the grid's own. Take the path again on that grid.
    if (!refined.lost_at) return;
    resolution = *refined.lost_at;
    const bool is_last_chance = attempt == 2 || node_count(resolution) > 1e5;
    if (end.may_fall_back && is_last_chance) {
      form = Form::elliptic;
      resolution = coarsest(study.data(), study.settings().basis);
    }
  }
}

}  // namespace
}  // namespace studies

Result solve(const Problem& problem, const Settings& settings) {
  studies::Study study(problem, settings);
  const galerkin::State target = study.target();
  if (problem.form == Form::root) studies::check_root_load(study);
  Result result;
  std::optional<std::string> conflict;
  if (problem.eps != 0 && problem.bc == Condition::neumann) {
    conflict = studies::neumann_conflict(study.model(), target.parameters);
    if (conflict) study.warn(*conflict);
  }
  if (problem.eps != 0 && problem.bc == Condition::flux &&
      (conflict = studies::flux_conflict(study, {study.first_form()}, target))) {
    result.status = Status::no_solution;
  } else {
    try {
      studies::solve_at(study, target, result);
    } catch (const studies::OutOfTime&) {
      if (!result.solution) {
        result.message =
            fmt::format("No solution was found within max-seconds = {:g}.", settings.max_seconds);
      }
    }
  }
  if (conflict && result.status != Status::converged)
    result.message += (result.message.empty() ? "" : " ") + *conflict;
  result.eps = problem.eps;
  study.finish(result);
  return result;
}

}  // namespace specvmm
