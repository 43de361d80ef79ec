#include "specvmm/evolve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "spectral/spectrum.hpp"
#include "studies/boundary_checks.hpp"
#include "studies/diagnostics.hpp"
#include "studies/evolution_checks.hpp"
#include "studies/ladder.hpp"
#include "studies/march.hpp"
#include "studies/solution_access.hpp"

namespace specvmm {
namespace studies {
namespace {

using spectral::Field;

/// The local tolerance of the first run, which finds the scale of u, its degree and how far it gets.
constexpr double scouting_tolerance = 1e-3;

/// How near a steady state counts as on it, as a share of the tolerance.
constexpr double steady_share = 0.2;

std::vector<double> halved(const std::vector<double>& steps) {
  std::vector<double> all;
  for (const double end : steps) all.insert(all.end(), {(end + (all.empty() ? 0 : all.back())) / 2, end});
  return all;
}

double distance(const Run& fine, const Run& coarse) {
  double largest = 0;
  for (std::size_t k = 0; k < fine.fields.size(); ++k) {
    const Field& field = fine.fields[k];
    largest = std::max(largest, max_abs(spectral::difference(field, coarse.fields[k].on(field.grid()))));
  }
  return largest;
}

double scale_of(const Run& run) {
  double scale = 1e-2 * run.peak;
  for (const Field& field : run.fields) scale = std::max(scale, field.range());
  return scale;
}

/// A run that a later one, with shorter steps or a higher degree, could not repeat.
struct Unconfirmed {
  Run run;
};

/// Runs the problem again with shorter steps and higher degrees, until the differences meet the tolerance.
class Refinement {
 public:
  Refinement(Course& course, const Run& scout)
      : course_(course),
        study_(course.study),
        tolerance_((scout.is_steady ? 1 - steady_share : 1) * study_.settings().tol),
        resolution_(scout.fields.empty() ? scout.resolution : scout.fields.back().grid().resolution()) {}

  void run(const Run& scout) {
    std::vector<double> steps = choose_steps(scout);
    for (int attempt = 0; attempt < 3; ++attempt) {
      const std::optional<Run> before_last = raise_degree(steps);
      // Finer grids can have faster modes, so the steps are checked again on one of them.
      if (before_last) time_error = std::max(time_error, error_of_steps(*before_last, steps));
      if (course_.evolution.dt || !obstacle.empty() || is_degree_fixed() ||
          time_error + space_error <= goal())
        return;
      if (attempt == 2) break;
      const double before = time_error;
      steps = halved(steps);
      try_steps(steps);
      if (time_error > before) break;
    }
    obstacle = "shorter steps do not help enough";
  }

  std::optional<Run> best;
  double time_error = INFINITY;
  double space_error = INFINITY;
  /// Why the tolerance was not met.
  std::string obstacle;

 private:
  /// What the nonlinear solves of a run may add up to, as a share of the tolerance.
  static constexpr double noise_share = 0.02;

  [[nodiscard]] double goal() const { return tolerance_ * course_.scale; }
  [[nodiscard]] bool is_degree_fixed() const { return !study_.settings().degree.empty(); }

  static Run checked(Run run) {
    if (run.is_out_of_time) throw OutOfTime{};
    if (!run.failure.empty()) throw Unconfirmed{std::move(run)};
    return run;
  }

  Run rerun(const Resolution& resolution, const std::vector<double>& steps) const {
    if (first_ && first_->resolution == resolution && first_->steps == steps) return *first_;
    return checked(replay(course_, resolution, steps, noise_share * tolerance_));
  }

  /// Measures the error of these steps on the first grid.
  void try_steps(const std::vector<double>& steps) {
    first_ = rerun(resolution_, steps);
    time_error = error_of_steps(*first_, steps);
  }

  /// Halving the steps of a scheme of order p leaves 2⁻ᵖ of the error. The margin allows for a lower order.
  double error_of_steps(const Run& run, const std::vector<double>& steps) {
    const double margin = course_.evolution.scheme == Scheme::esdirk3 ? 1.6 : 2.6;
    return margin * distance(rerun(run.resolution, halved(steps)), run);
  }

  std::vector<double> choose_steps(const Run& scout) {
    if (course_.evolution.dt) {
      std::vector<double> steps = scout.steps;
      steps.erase(std::ranges::upper_bound(steps, course_.stops.back()), steps.end());
      time_error = error_of_steps(rerun(resolution_, steps), steps);
      return steps;
    }
    // The global error of a third-order step is about proportional to the second-order estimate that sets it.
    double local = std::min(tolerance_, scouting_tolerance);
    for (int attempt = 0;; ++attempt) {
      const Run run = checked(explore(course_, resolution_, local, 0));
      resolution_ = run.resolution;
      try_steps(run.steps);
      if (time_error <= 0.5 * goal() || attempt == 3 || local < 1e-13) return run.steps;
      local = std::max(local * std::clamp(0.3 * goal() / time_error, 1e-3, 0.5), 1e-14);
    }
  }

  /// Returns the last run but one, unless that is on the first grid.
  std::optional<Run> raise_degree(const std::vector<double>& steps) {
    Ladder ladder(study_, true);
    Convergence convergence(study_.data().is_rough() || course_.initial.is_rough());
    const double room = course_.evolution.dt ? goal() : std::max(goal() - time_error, 0.4 * goal());
    std::optional<Run> last;
    std::size_t hardest = 0;
    bool is_settled = false;
    for (Resolution resolution = resolution_;;) {
      Run run = rerun(resolution, steps);
      if (!last) hardest = hardest_field(run);
      ladder.add(run.fields[hardest]);
      const double rounding =
          1e-15 * std::sqrt(steps.size()) * (run.peak + std::abs(run.fields.back().offset()));
      convergence.add(ladder.level(last ? distance(run, *last) : 0, noise_share * goal() + rounding));
      if (!is_settled) best = run;
      space_error = convergence.estimate() + (is_settled ? 1.2 * distance(run, *best) : 0);
      for (std::size_t k = 0; k < run.fields.size() && study_.data().g.is_rough(); ++k) {
        space_error = std::max(space_error,
                               1.2 * boundary_error(best->fields[k], study_.model().g(), parameters_at(k)));
      }
      is_settled = is_settled || ladder.is_at_fixed_degree();
      if (convergence.is_established() && (is_degree_fixed() ? is_settled : space_error <= room)) return last;
      const std::optional<Resolution> next = ladder.next(convergence, room);
      if (!next) {
        if (!is_settled) obstacle = ladder.obstacle();
        return std::nullopt;
      }
      resolution = *next;
      last = std::move(run);
    }
  }

  static std::size_t hardest_field(const Run& run) {
    const auto tail = [](const Field& field) {
      return spectral::largest(spectral::tails(field)) * field.range();
    };
    return std::ranges::max_element(run.fields, {}, tail) - run.fields.begin();
  }

  [[nodiscard]] formula::Parameters parameters_at(std::size_t stop) const {
    formula::Parameters parameters = study_.model().parameters();
    parameters.at("t") = course_.stops[stop];
    return parameters;
  }

  Course& course_;
  Study& study_;
  double tolerance_;
  Resolution resolution_;
  std::optional<Run> first_;
};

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
  const Resolution resolution = coarsest(study.data(), study.settings().basis, course.initial.least_degree());
  const double steady_tolerance = course.evolution.until_steady ? steady_share * study.settings().tol : 0;
  const double tolerance =
      steady_tolerance > 0 ? std::min(scouting_tolerance, 10 * steady_tolerance) : scouting_tolerance;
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
    const spectral::Grid grid(run.resolution, model.box(model.parameters()));
    spectral::Coordinates nodes;
    for (int a = 0; a < grid.dimension(); ++a) nodes.push_back(grid.nodes(a));
    const galerkin::BoxFunction initial(model.initial(), model.parameters(), grid.box());
    result.snapshots.push_back({0, SolutionAccess::make({grid, initial.sample(nodes)})});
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

void report_evolution(const Course& course, const Refinement& refinement, EvolveResult& result) {
  Study& study = course.study;
  formula::Parameters parameters = study.model().parameters();
  result.time = parameters.at("t") = course.stops.back();
  describe(refinement.best->fields.back(), study.model(), parameters, result);
  add_outputs(course, *refinement.best, result);
  study.conclude(refinement.obstacle, course.scale, "the range of u", result);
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
  Refinement refinement(course, first);
  std::optional<Run> failed;
  if (!first.failure.empty()) failed = first;
  try {
    if (!course.stops.empty()) refinement.run(first);
  } catch (Unconfirmed& unconfirmed) {
    refinement.obstacle =
        "a finer run fails. " + unconfirmed.run.failure.substr(0, unconfirmed.run.failure.size() - 1);
    if (!failed && !std::isfinite(refinement.space_error)) failed = std::move(unconfirmed.run);
  } catch (const OutOfTime&) {
    refinement.obstacle = fmt::format("max-seconds = {:g} is spent", course.study.settings().max_seconds);
  }
  if (!refinement.best) refinement.best = std::move(first);
  result.time_error = refinement.time_error;
  if (result.is_steady) result.time_error += steady_share * course.study.settings().tol * course.scale;
  result.space_error = refinement.space_error;
  result.error_estimate = result.time_error + result.space_error;
  failed ? report_failure(course, *failed, *refinement.best, result)
         : report_evolution(course, refinement, result);
}

}  // namespace
}  // namespace studies

EvolveResult evolve(const Problem& problem, const Evolution& evolution, const Settings& settings) {
  const std::vector<Bounds> box = validate(problem, evolution);
  // Data may be smooth at t = 0 alone, so it is looked over at a later time.
  studies::Study study(problem, settings, &evolution.initial, 0.37 * evolution.end_time.value_or(1));
  const equations::Model& model = study.model();
  const galerkin::Datum initial(model.initial(), "initial", std::vector<galerkin::Piece>(1),
                                model.parameters(), box, {settings.tol});
  studies::compare_initial_with_g(study);
  if (problem.eps != 0 && problem.bc == Condition::neumann) {
    if (const auto conflict = studies::neumann_conflict(model, model.parameters())) study.warn(*conflict);
  }
  studies::Course course{study, evolution, initial, study.first_form(), studies::stops_of(evolution)};
  course.forcing = studies::survey_forcing(study, course.stops.back());
  // So that the first run does not resolve a u that is still next to nothing.
  course.scale = 1e-8 * course.forcing.effect;
  EvolveResult result;
  result.eps = problem.eps;
  result.form = course.form;
  try {
    studies::run_course(course, result);
  } catch (const studies::OutOfTime&) {
    result.message = fmt::format("The end was not reached within max-seconds = {:g}.", settings.max_seconds);
  }
  study.finish(result);
  return result;
}

}  // namespace specvmm
