#include "studies/refine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "studies/diagnostics.hpp"
#include "studies/ladder.hpp"

namespace specvmm::studies {
namespace {

/// The plain determinant has many discrete solutions: a long struggle there ends on the wrong one.
solvers::NewtonOptions level_options(const Tracker& tracker, double tolerance) {
  const bool is_wary = tracker.study().model().has_determinant() && tracker.variant().form == Form::plain;
  return {std::max(tolerance, 1e-15), is_wary ? 10 : 100, is_wary ? 1.0 / 8 : 1.0 / 256, 1e-2};
}

/// The error that rounding leaves in a solution, however well Newton's method converged.
double rounding(const spectral::Field& field) {
  const int degree = std::ranges::max(spectral::degrees(field.grid().resolution()));
  return 2e-16 * (degree * field.range() + 4 * std::abs(field.offset()));
}

}  // namespace

Refined refine(Tracker& tracker, double tolerance, bool obey_degree) {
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
      study.announce("raising the degree; error", best.error, resolution);
      // Each level is solved well beyond its own error, which the last estimate bounds.
      const double relative = best.error / tracker.system().magnitude(tracker.x);
      const double accuracy = std::clamp(1e-4 * relative, std::min(0.03 * tolerance, 1e-6), 1e-6);
      solvers::NewtonReport report = tracker.correct(
          level_options(tracker, convergence.count() < 2 ? std::min(accuracy, 0.3 * tolerance) : accuracy));
      if (is_fixed && report.converged) {
        const double wanted = 1e-4 * spectral::largest(spectral::tails(tracker.field()));
        if (report.error > wanted * tracker.system().magnitude(tracker.x))
          report = tracker.correct(level_options(tracker, wanted));
      }
      if (!report.converged) {
        best.lost_at = resolution;
        best.obstacle =
            fmt::format("Newton's method fails at degree {}", fmt::join(spectral::degrees(resolution), "x"));
        break;
      }
      const double difference = ladder.add(tracker.field());
      const spectral::Field& field = ladder.field();
      const double noise =
          report.error + rounding(field) + tracker.system().data_error(field.range()) * field.range();
      convergence.add(ladder.level(difference, noise));
      double error = convergence.estimate();
      if (study.data().g.is_rough()) {
        error = std::max(error, 1.2 * boundary_error(field, study.model().g(), tracker.state().parameters));
      }
      best.field = fixed ? *fixed : field;
      best.error =
          fixed ? error + 1.2 * max_abs(spectral::difference(field, fixed->on(field.grid()))) : error;
      if (ladder.is_at_fixed_degree()) fixed = field;

      const double goal = tolerance * field.range();
      const bool is_exact = field.range() == 0 && difference == 0;
      if (convergence.is_established() && (is_fixed ? fixed.has_value() : error <= goal || is_exact)) break;
      const std::optional<Resolution> next = ladder.next(convergence, goal);
      if (!next) {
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
