#include <fmt/format.h>

#include <cmath>

#include "continuation/sensitivity.hpp"
#include "continuation/solution_refinement.hpp"
#include "specvmm/solve.hpp"
#include "studies/boundary_checks.hpp"
#include "studies/ellipticity.hpp"
#include "studies/path/path.hpp"
#include "studies/path/warm_start.hpp"
#include "studies/report.hpp"
#include "tuning/continuation.hpp"
#include "tuning/studies.hpp"

namespace specvmm {

namespace studies {
namespace {

void report_no_path(const PathEnd& end, const State& target, Result& result) {
  result = {};
  result.form = end.form;
  result.message = "No solution was found. " + end.progress;
  if (end.turning) report_turning(*end.turning, target, result);
}

void report_answer(Study& study, Branch& branch, const continuation::RefinedSolution& refined,
                   Result& result) {
  describe(*refined.field, study.model(), branch.state().parameters, result);
  study.report_form(branch.form(), result);
  result.error_estimate = refined.error;
  result.inner_errors = refined.inner_errors;
  conclude(study, refined.obstacle, refined.field->range(), "the range of u", result);

  report_imbalance(study, refined.imbalance, refined.field->range(), result);
  const double eps = branch.state().viscosity;
  if (eps == 0 && std::signbit(eps))
    study.warn(
        "g is concave, so no convex function has these boundary values. This is the concave solution.");
  if (refined.lost_at || study.is_cut()) return;
  check_free_sides(study.model(), branch.system());
  if (const double share = non_elliptic_share(branch.system(), 0.25); share > 0) {
    study.warn(
        fmt::format("The equation is not elliptic at this solution, at {:.0f}% of the nodes away from the "
                    "boundary. The solution may have no limit as eps goes to 0.",
                    std::ceil(100 * share)));
  }
}

void solve_at(Study& study, const State& target, Result& result) {
  Resolution resolution = study.coarsest();
  Form form = study.form();
  for (int attempt = 0; attempt < 4; ++attempt) {
    PathEnd end;
    if (attempt == 0) end.branch = warm_start(study, target);
    if (!end.branch) end = find_path(study, target, resolution, form);
    if (!end.branch) {
      if (!result.solution || end.turning) report_no_path(end, target, result);
      return;
    }
    // The first grid that resolves the layers will do for the effect of ε.
    std::optional<double> effect;
    bool needs_effect = target.viscosity != 0;
    const auto measure_effect = [&] {
      if (std::exchange(needs_effect, false)) effect = eps_effect(*end.branch);
    };
    const continuation::RefinedSolution refined = refine_solution(*end.branch, study.settings().tol, {}, [&] {
      if (needs_effect && end.branch->field().tail() < tuning::resolved_tail) measure_effect();
    });
    if (!refined.lost_at) study.attempt(measure_effect);
    if (refined.levels > 1 && (refined.error <= result.error_estimate || refined.obstacle.empty())) {
      report_answer(study, *end.branch, refined, result);
      result.eps_effect = effect;
    } else if (!result.solution) {
      result.message =
          fmt::format("A solution at a low degree could not be confirmed: {}.", refined.obstacle);
    }
    // A solution that a higher degree loses may have been the grid's own. Take the path again on that grid.
    if (!refined.lost_at) return;
    resolution = *refined.lost_at;
    const bool is_last_chance = attempt == 2 || refinement::node_count(resolution) > 1e5;
    if (end.may_fall_back && is_last_chance) {
      form = Form::elliptic;
      resolution = study.coarsest();
    }
  }
}

}  // namespace
}  // namespace studies

Result solve(const Problem& problem, const Settings& settings) {
  studies::Study study(problem, settings);
  const galerkin::State target = studies::with_bend_of_g(study, study.target());
  Result result;
  std::optional<std::string> conflict = studies::warn_of_neumann_conflict(study);
  // With a jump in g the tolerance is out of reach, and little work is worth doing.
  const double work = study.jump() && settings.degree.empty() ? tuning::work_with_a_jump : INFINITY;
  const bool has_ended = study.attempt(
      [&] {
        if (problem.eps != 0 && problem.bc == Condition::flux &&
            (conflict = studies::flux_conflict(study, {study.first_form()}, target))) {
          result.status = Status::no_solution;
        } else {
          studies::solve_at(study, target, result);
        }
      },
      work);
  if (!has_ended && !result.solution)
    result.message =
        study.is_cut() ? fmt::format("No solution was found within max-seconds = {:g}.", settings.max_seconds)
                       : "No solution was found.";
  if (!conflict) conflict = study.jump();
  if (conflict && result.status != Status::converged)
    result.message += (result.message.empty() ? "" : " ") + *conflict;
  result.eps = problem.eps;
  study.finish(result);
  return result;
}

}  // namespace specvmm
