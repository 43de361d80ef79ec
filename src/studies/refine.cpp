#include "studies/refine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "studies/diagnostics.hpp"
#include "studies/ladder.hpp"
#include "studies/walk.hpp"

namespace specvmm::studies {

solvers::NewtonReport solve_level(Tracker& tracker, double tolerance) {
  tolerance = std::max(tolerance, 5e-17 * tracker.grid().axis(0).degree());
  // The plain determinant has many discrete solutions, and a struggle ends on the wrong one.
  const bool is_wary = tracker.study().model().has_determinant() && tracker.variant().form == Form::plain;
  const solvers::NewtonOptions patient{tolerance, is_wary ? 10 : 100, is_wary ? 1.0 / 8 : 1.0 / 256, 1e-2};
  if (tracker.state().viscosity == 0 || !tracker.study().model().has_determinant())
    return tracker.correct(patient);
  solvers::NewtonOptions direct{tolerance, 8, 1, 1e-2, 250};
  direct.max_contraction = 0.35;
  if (const solvers::NewtonReport report = tracker.correct(direct); report.converged) return report;
  const Vector guess = tracker.x;
  if (!correct_from_above(tracker, [&] { return tracker.correct(on_the_way).converged; })) tracker.x = guess;
  return tracker.correct(patient);
}

double noise_of(const Tracker& tracker) {
  const spectral::Field field = tracker.field();
  const double range = field.range();
  const int degree = std::ranges::max(spectral::degrees(field.grid().resolution()));
  return 2e-16 * (degree * range + 4 * std::abs(field.offset())) + tracker.system().data_error(range) * range;
}

Refined refine(Tracker& tracker, double tolerance, bool obey_degree, double most_nodes) {
  Study& study = tracker.study();
  Ladder ladder(study, obey_degree);
  Convergence convergence(study.data().is_rough());
  Refined best{std::nullopt, INFINITY, {}, std::nullopt};
  // A fixed degree that is too low to have a record of its own is judged by higher ones.
  std::optional<spectral::Field> fixed;
  const bool is_fixed = ladder.has_fixed_degree();
  try {
    while (true) {
      const Resolution resolution = tracker.grid().resolution();
      study.announce("raising the degree; error so far", best.error, resolution);
      // Each level is solved well beyond its own error, which the last estimate bounds.
      const double relative = best.error / tracker.system().magnitude(tracker.x);
      const double accuracy = std::clamp(1e-4 * relative, std::min(0.03 * tolerance, 1e-6), 1e-6);
      solvers::NewtonReport report =
          solve_level(tracker, convergence.count() < 2 ? std::min(accuracy, 0.3 * tolerance) : accuracy);
      if (is_fixed && report.converged) {
        const double wanted = 1e-4 * spectral::largest(spectral::tails(tracker.field()));
        if (report.error > wanted * tracker.system().magnitude(tracker.x))
          report = solve_level(tracker, wanted);
      }
      if (const auto milder = report.converged ? std::nullopt : ladder.retreat(resolution)) {
        tracker.change_resolution(*milder);
        tracker.x = tracker.system().unknowns(ladder.field());
        continue;
      }
      if (!report.converged) {
        best.lost_at = resolution;
        best.obstacle =
            fmt::format("Newton's method fails at degree {}", fmt::join(spectral::degrees(resolution), "x"));
        break;
      }
      const double difference = ladder.add(tracker.field());
      const spectral::Field& field = ladder.field();
      // Newton's method misses the slow modes of a degenerate equation. They pass unchanged from level to
      // level near rounding, and wherever the last level's answer was accepted almost as it stood.
      const bool is_inherited = convergence.count() > 0 && difference < 3 * report.error;
      const double unseen =
          std::min(30 * report.error, std::max(5e-13, is_inherited ? 0.1 * tolerance : 0) * field.range());
      const double noise = report.error + unseen + noise_of(tracker);
      convergence.add(ladder.level(difference, noise));
      double error = convergence.estimate();
      if (study.data().g.is_rough()) {
        error = std::max(error, 1.2 * boundary_error(field, study.model().g(), tracker.state().parameters));
      }
      best.field = fixed ? *fixed : field;
      best.error =
          fixed ? error + 1.2 * max_abs(spectral::difference(field, fixed->on(field.grid()))) : error;
      best.is_established = convergence.is_established();
      if (ladder.is_at_fixed_degree()) fixed = field;

      const double goal = tolerance * field.range();
      const bool is_exact = field.range() == 0 && difference == 0;
      if (convergence.is_established() && (is_fixed ? fixed.has_value() : error <= goal || is_exact)) break;
      const std::optional<Resolution> next = ladder.next(convergence, goal);
      if (!next || node_count(*next) > most_nodes) {
        if (!fixed) best.obstacle = ladder.obstacle();
        break;
      }
      tracker.change_resolution(*next);
    }
  } catch (const OutOfTime&) {
    best.obstacle = fmt::format("max-seconds = {:g} is spent", study.settings().max_seconds);
  }
  return best;
}

}  // namespace specvmm::studies
