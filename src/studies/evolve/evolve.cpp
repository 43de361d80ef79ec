#include "specvmm/evolve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "spectral/grid.hpp"
#include "studies/boundary_checks.hpp"
#include "studies/evolve/checks.hpp"
#include "studies/evolve/run_refinement.hpp"
#include "studies/report.hpp"
#include "studies/solution_access.hpp"
#include "tuning/studies.hpp"

namespace specvmm {
namespace studies {
namespace {

double scale_of(const Run& run) {
  double scale = 1e-2 * run.peak;
  for (const Field& field : run.fields) scale = std::max(scale, field.range());
  return scale;
}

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
  const Resolution resolution = study.coarsest(Form::plain, course.initial.least_degree());
  const double steady_tolerance =
      course.evolution.until_steady ? tuning::steady_share * study.settings().tol : 0;
  const double tolerance = steady_tolerance > 0 ? std::min(tuning::scouting_tolerance, 10 * steady_tolerance)
                                                : tuning::scouting_tolerance;
  Run run = explore(course, resolution, tolerance, steady_tolerance);
  course.stops.resize(run.fields.size());
  if (run.is_steady) course.stops.back() = run.steps.back();
  while (!run.failure.empty() && !course.stops.empty() && course.stops.back() > run.failure_time) {
    course.stops.pop_back();
    run.fields.pop_back();
  }
  if (!run.failure.empty()) run.peak = 0;
  course.scale = scale_of(run);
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
  conclude(study, refinement.obstacle, course.scale, "the range of u", result);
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

  // Data may be smooth at t = 0 alone, so it is looked over at a later time.
  studies::Study study(problem, settings, &evolution.initial, 0.37 * evolution.end_time.value_or(1));
  const equations::Model& model = study.model();
  const data::Datum initial(model.initial(), "initial", std::vector<geometry::Piece>(1), model.parameters(),
                            study.region(), {settings.tol});
  studies::compare_initial_with_g(study);
  studies::warn_of_neumann_conflict(study);
  studies::Course course{study, evolution, initial, study.first_form(), studies::stops_of(evolution)};
  course.forcing = studies::survey_forcing(study, course.stops.back());
  // So that the first run does not resolve a u that is still next to nothing.
  course.scale = 1e-8 * course.forcing.effect;
  EvolveResult result;
  result.eps = problem.eps;
  result.form = course.form;
  if (!study.attempt([&] { studies::run_course(course, result); }))
    result.message = fmt::format("The end was not reached within max-seconds = {:g}.", settings.max_seconds);
  study.finish(result);
  return result;
}

}  // namespace specvmm
