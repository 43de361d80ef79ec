#include "specvmm/evolve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "refinement/resolution.hpp"
#include "spectral/grid.hpp"
#include "studies/boundary_checks.hpp"
#include "studies/ellipticity.hpp"
#include "studies/evolve/flow.hpp"
#include "studies/evolve/run_refinement.hpp"
#include "studies/report.hpp"
#include "studies/solution_access.hpp"
#include "tuning/studies.hpp"

namespace specvmm {
namespace studies {
namespace {

std::vector<double> stops_of(const Evolution& evolution) {
  std::vector<double> stops = evolution.times;
  stops.push_back(evolution.end_time.value_or(INFINITY));
  std::erase(stops, 0.0);
  std::ranges::sort(stops);
  stops.erase(std::unique(stops.begin(), stops.end()), stops.end());
  return stops;
}

/// The first run. It cuts the course's stops to those that it reached.
Run scout(Course& course) {
  Study& study = course.study;
  const Resolution resolution = first_resolution(course);
  const double steady_tolerance =
      course.evolution.until_steady ? tuning::steady_share * study.settings().tol : 0;
  const double tolerance = steady_tolerance > 0 ? std::min(tuning::scouting_tolerance, 10 * steady_tolerance)
                                                : tuning::scouting_tolerance;
  if (course.forcing.moves()) {
    // So that the run does not resolve a u that is still next to nothing.
    Flow flow(study, resolution, course.form);
    const solvers::Moment start =
        flow.moment(0, course.initial.on(flow.mesh(), study.model().parameters()).values);
    const double effect = std::min(course.forcing.end(), 1.0) *
                          flow.largest_change(0, start.y, course.forcing.instants(20)).first;
    if (flow.field(start).range() == 0 && std::isfinite(effect)) course.scale = 1e-8 * effect;
  }
  Run run = explore(course, resolution, tolerance, steady_tolerance);
  // The failure may be that of a coarse grid, or of long steps.
  for (int attempt = 1; attempt <= 3 && !run.failure.empty() && !run.is_interrupted; ++attempt) {
    course.is_careful = true;
    const Resolution finer =
        attempt == 1 ? resolution : refinement::finer(run.resolution).value_or(run.resolution);
    Run again = explore(course, finer, tolerance / 3, steady_tolerance);
    const bool agree =
        std::abs(again.failure_time - run.failure_time) <= tuning::failure_agreement * run.failure_time &&
        attempt > 1;
    if (again.is_interrupted) break;
    run = std::move(again);
    if (agree) break;
  }
  // Steps and scales from a grid that misses a feature would be of no use.
  if (study.settings().degree.empty() && !run.is_interrupted &&
      run.unseen.error > study.settings().tol * run.scale()) {
    if (const auto finer = refinement::seeing(run.resolution, run.unseen); finer && finer != run.resolution)
      run = explore(course, *finer, tolerance, steady_tolerance);
  }
  course.stops.resize(run.fields.size());
  if (run.is_steady) course.stops.back() = run.steps.back();
  while (!run.failure.empty() && !course.stops.empty() && course.stops.back() > run.failure_time) {
    course.stops.pop_back();
    run.fields.pop_back();
  }
  if (!run.failure.empty()) run.peak = 0;
  course.scale = run.scale();
  course.growth = run.growth;
  return run;
}

void add_outputs(const Course& course, const Run& run, EvolveResult& result) {
  const equations::Model& model = course.study.model();
  const std::vector<double>& times = course.evolution.times;
  if (std::ranges::count(times, 0.0) > 0) {
    const DeadlineScope none({});
    const geometry::Mesh mesh(run.resolution, model.region(model.parameters()));
    const data::RegionFunction initial(model.initial(), model.parameters(), mesh.region());
    result.snapshots.push_back({0, SolutionAccess::make({mesh, initial.sample(mesh.positions())})});
  }
  for (std::size_t k = 0; k < std::min(run.fields.size(), course.stops.size()); ++k) {
    if (std::ranges::count(times, course.stops[k]) > 0)
      result.snapshots.push_back({course.stops[k], SolutionAccess::make(run.fields[k])});
  }
  result.history = run.history;
  result.time_steps = std::ssize(run.steps);
}

void report_failure(const Course& course, const Run& failed, const Run& best, EvolveResult& result) {
  add_outputs(course, best, result);
  const double known_until = result.history.empty() ? -1 : result.history.back().t;
  for (const HistoryRow& row : failed.history) {
    if (row.t > known_until) result.history.push_back(row);
  }
  result.time = failed.failure_time;
  result.message = failed.failure;
}

void report_evolution(const Course& course, const RefinedRun& refinement, EvolveResult& result) {
  Study& study = course.study;
  formula::Parameters parameters = study.model().parameters();
  result.time = parameters.at("t") = course.stops.back();
  describe(refinement.best->fields.back(), study.model(), parameters, result);
  add_outputs(course, *refinement.best, result);
  conclude(study, refinement.obstacle, course.scale, "the range of u", result,
           course.evolution.dt ? result.time_error : 0);
  for (std::size_t k = 0; k < course.stops.size() && result.status == Status::converged; ++k) {
    if (!diffuses_backward(study.model(), refinement.best->fields[k], course.stops[k], result.error_estimate))
      continue;
    result.status = Status::unresolved;
    result.error_estimate = INFINITY;
    result.message = fmt::format(
        "The equation stops being parabolic by t = {:.3g}: its diffusivity is negative there. This answer "
        "used its magnitude.",
        course.stops[k]);
  }
  if (course.evolution.until_steady && !result.is_steady) {
    study.warn(fmt::format("u is not yet steady at the end time {:g}.", result.time));
  }
  if (std::ranges::any_of(course.evolution.times, [&](double t) { return t > result.time; })) {
    study.warn(fmt::format("u is steady from t = {:.4g}, so the later snapshots are left out.", result.time));
  }
}

void run_course(Course& course, EvolveResult& result) {
  Run first = scout(course);
  result.is_steady = first.is_steady;
  RefinedRun refinement = course.stops.empty() ? RefinedRun{} : refine_run(course, first);
  const std::optional<Run> failed = !first.failure.empty()                  ? first
                                    : std::isfinite(refinement.space_error) ? std::nullopt
                                                                            : refinement.failed;
  if (!refinement.best) refinement.best = std::move(first);
  result.time_error = refinement.time_error;
  if (result.is_steady)
    result.time_error += tuning::steady_share * course.study.settings().tol * course.scale;
  result.space_error = refinement.space_error;
  result.error_estimate = result.time_error + result.space_error;
  failed ? report_failure(course, *failed, *refinement.best, result)
         : report_evolution(course, refinement, result);
}

}  // namespace
}  // namespace studies

EvolveResult evolve(const Problem& problem, const Evolution& evolution, const Settings& settings) {
  validate(problem, evolution);

  const std::vector<double> stops = studies::stops_of(evolution);
  const studies::Forcing forcing(equations::Model(problem, true, evolution.initial), stops);
  studies::Study study(problem, settings, &evolution.initial, forcing.instants(12));
  const equations::Model& model = study.model();
  const data::Datum initial(
      model.initial(), "initial", std::vector<geometry::Piece>(1), model.parameters(), study.region(),
      {.projection_tolerance = settings.tol, .periodic = model.sides().periodic_axes()});
  if (const auto gap = studies::differs_from_g(study, model.initial(), 0.1 * settings.tol))
    study.warn("The initial data disagrees with g: " + *gap +
               ". g holds from t = 0 on, so u starts with a jump.");
  studies::warn_of_neumann_conflict(study);
  studies::Course course{study, evolution, initial, forcing, study.first_form(), stops};
  EvolveResult result;
  result.eps = problem.eps;
  result.form = course.form;
  if (!study.attempt([&] { studies::run_course(course, result); }))
    result.message = fmt::format("The end was not reached within max-seconds = {:g}.", settings.max_seconds);
  study.finish(result);
  return result;
}

}  // namespace specvmm
