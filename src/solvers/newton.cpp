#include "solvers/newton.hpp"

#include <algorithm>
#include <cmath>

#include <array>
#include <utility>
#include "base/deadline.hpp"

namespace specvmm::solvers {
namespace {

/// Relative steps below this that no longer reduce the residual are put down to rounding.
constexpr double rounding_region = 1e-9;
/// The share of the tolerance that is asked for while branches still switch.
constexpr double switching_share = 1e-3;
/// Of P⁻¹J, where the iteration is sound.
constexpr double largest_eigenvalue = 100;

}  // namespace

LinearReport Newton::solve_linear(System& system, ConstSpan b, Span x, double tolerance, int max_iterations) {
  int count = 0;
  const Deadline deadline = Deadline::current();
  const auto apply = [&](ConstSpan in, Span out) {
    if (++count % 25 == 0 && monitor_) monitor_();
    deadline.check();
    work_ += system.cost();
    system.apply(in, out);
  };
  const LinearReport report = gmres_.solve(std::ref(apply), b, x, tolerance, max_iterations);
  linear_iterations_ += report.iterations;
  amplification_ = std::max(report.amplification, 0.7 * amplification_);
  iterations_per_digit_ =
      report.iterations / std::max(report.reduction > tolerance ? 0.2 : 1.0, -std::log10(report.reduction));
  return report;
}

double Newton::line_search(System& system, Span x, double reference, double min_damping,
                           bool follows_energy) {
  const double slope = follows_energy ? system.slope_along(residual_, step_) : 0;
  double taken = 0;
  for (double damping = 1; damping >= min_damping; damping /= 2) {
    combine(1, x, taken - damping, step_, x);
    taken = damping;
    system.evaluate(x, residual_);
    system.precondition(residual_, correction_);
    // Along a line a convex energy falls for as long as its slope keeps its sign.
    if (slope < 0 ? system.slope_along(residual_, step_) <= -0.3 * damping * slope
                  : norm(correction_) <= (1 - 0.1 * damping) * reference)
      return damping;
  }
  combine(1, x, taken, step_, x);
  return 0;
}

NewtonReport Newton::solve(System& system, Span x, const NewtonOptions& options) {
  for (Vector* work : {&residual_, &correction_, &step_}) work->resize(x.size());
  const double amplification_before = amplification_;
  NewtonReport report;
  system.evaluate(x, residual_);
  report.finite = std::isfinite(max_abs(residual_));
  const auto wanted = [&] {
    return std::max(options.tolerance * system.magnitude(x), options.absolute_tolerance);
  };
  // An iteration that runs away looks converged once its squares overflow.
  const double largest_magnitude = std::max(1e100, 1e10 * system.magnitude(x));
  double forcing = options.first_forcing;
  std::array<double, 2> lengths{INFINITY, INFINITY};
  while (report.finite && report.steps < options.max_steps * (system.is_piecewise() ? 4 : 1)) {
    if (monitor_) monitor_();
    Deadline::current().check();
    if (system.update_preconditioner(iterations_per_digit_) || report.steps == 0) {
      system.precondition(residual_, correction_);
    }
    const double before = norm(correction_);
    if (!(before > 0 && std::isfinite(before))) {  // exactly solved, or out of the range of the arithmetic
      report.error = max_abs(correction_);
      report.converged = report.error <= std::max(options.absolute_tolerance, 1e-300);
      break;
    }
    const double goal = wanted();
    const double enough =
        options.is_sceptical ? 0 : 0.3 * goal / (std::max(amplification_, 1.0) * max_abs(correction_));
    const LinearReport linear =
        solve_linear(system, correction_, step_,
                     std::max(std::min(std::max(forcing, enough), 0.1) / system.contrast(), 1e-7),
                     std::min(options.max_linear_iterations, system.patience()));
    ++steps_;
    ++report.steps;
    // A short step means little while a few huge rows of J leave the residual large.
    const double length =
        std::max(max_abs(step_), max_abs(correction_) / (largest_eigenvalue * system.contrast()));
    if (linear.reduction > 0.3 &&
        linear.iterations >= std::min(options.max_linear_iterations, system.patience()) &&
        system.patience() < std::numeric_limits<int>::max()) {
      continue;
    }
    if (!(std::isfinite(length) && linear.reduction < 0.9)) break;

    const bool near_rounding = length <= rounding_region * system.magnitude(x) && linear.reduction < 0.2;
    const bool may_rise = system.is_piecewise() && !near_rounding;
    const bool is_free = options.is_undamped && !near_rounding;
    if (is_free && report.steps > 1 && length > 100 * system.magnitude(x)) break;
    if (length > std::exchange(lengths[report.steps % 2], length) && options.must_shrink) break;
    const double damping = line_search(system, x,
                                       is_free    ? INFINITY
                                       : may_rise ? 10 * before
                                                  : before,
                                       near_rounding ? 1 : options.min_damping,
                                       options.follows_energy && !near_rounding && !may_rise);
    const double contraction = before > 0 ? norm(correction_) / before : 0;
    if (system.magnitude(x) > largest_magnitude) break;
    if (damping == 0 || (near_rounding && contraction > std::min(0.5, options.max_contraction))) {
      report.converged = near_rounding || (length <= goal && linear.reduction < 0.2);
      report.error = 2 * length;
      if (report.converged) system.evaluate(x, residual_);
      break;
    }
    report.error = std::max(amplification_ * max_abs(correction_), length * contraction);
    if (damping == 1 && contraction < 0.3) report.error = std::min(report.error, length);
    if (options.is_sceptical) report.error = std::max(report.error, length);
    report.converged =
        damping == 1 && report.error <= wanted() * (system.has_switched() ? switching_share : 1);
    if (report.converged || (damping == 1 && !is_free && !may_rise && !options.follows_energy &&
                             contraction > options.max_contraction))
      break;
    forcing = std::min(0.5 * std::pow(contraction, 1.6), 0.05);
  }
  if (!report.converged) {
    amplification_ = amplification_before;
    iterations_per_digit_ = 0;
  }
  return report;
}

}  // namespace specvmm::solvers
