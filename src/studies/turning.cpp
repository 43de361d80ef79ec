#include "studies/turning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "studies/ladder.hpp"
#include "studies/walk.hpp"

namespace specvmm::studies {

Turning refine_turn(Tracker& tracker, solvers::Turn turn, double p_scale,
                    const std::function<double(double)>& goal, bool obey_degree) {
  Study& study = tracker.study();
  const Knob knob = tracker.knob();
  solvers::Arclength arclength(tracker, study.newton(), std::max(p_scale, std::abs(turn.curvature) / 10));
  Ladder ladder(study, obey_degree);
  const bool is_fixed = ladder.has_fixed_degree();
  Convergence convergence(study.data().is_rough());
  Turning best{knob.name, knob.value(turn.point.p), INFINITY, false, {}, {}, turn};
  Resolution best_resolution = tracker.grid().resolution();
  // Once the fixed degree is reached, higher ones serve only to estimate its error.
  bool is_settled = false;
  double last_value = best.value;
  const auto go_to = [&](const solvers::BranchPoint& point) {
    tracker.move_to(point.p);
    tracker.x = point.x;
  };
  try {
    for (solvers::BranchPoint guess = std::move(turn.point);;) {
      study.announce("locating the turn in " + knob.name, best.value, tracker.grid().resolution());
      const double unit = knob.sign == 0 ? 1 : std::abs(best.value);  // d value/dp
      const double wanted =
          (is_fixed ? std::min(goal(best.value), 1e-5 * best.error) : goal(best.value)) / unit;
      const double tolerance = std::clamp(0.05 * wanted, 1e-13 * p_scale, 1e-6 * p_scale);
      std::optional<solvers::Turn> found = arclength.locate_turn(guess, tolerance, 1e-3);
      const auto correct = [&] {
        std::optional<solvers::BranchPoint> point = arclength.step(guess, 0, on_the_way);
        if (point) guess = std::move(*point);
        return point.has_value();
      };
      if (!found && knob.name != "eps" && correct_from_above(tracker, correct))
        found = arclength.locate_turn(guess, tolerance, 1e-3);
      if (!found || found->curvature * best.turn.curvature < 0) {
        best.obstacle = "the turn is lost at a higher degree";
        best.lost_at = tracker.grid().resolution();
        break;
      }
      go_to(found->point);
      ladder.add(tracker.field());
      const double value = knob.value(found->point.p);
      const double noise =
          unit * (found->error +
                  arclength.p_scale() * (1e-13 + tracker.system().data_error(ladder.field().range())));
      Convergence::Level level = ladder.level(std::abs(value - last_value), noise);
      level.range = unit * arclength.p_scale();
      convergence.add(level);
      last_value = value;
      if (!is_settled) {
        best.value = value;
        best.turn = *found;
        best_resolution = tracker.grid().resolution();
      }
      is_settled = is_settled || ladder.is_at_fixed_degree();
      best.error = convergence.estimate() + std::abs(value - best.value);
      best.is_confirmed = convergence.is_established() && convergence.estimate() < 2e-2 * unit * p_scale;
      if (best.is_confirmed && (is_fixed ? is_settled : best.error <= goal(value))) break;
      const std::optional<Resolution> next = ladder.next(convergence, goal(value));
      if (!next) {
        best.obstacle = ladder.obstacle();
        break;
      }
      guess = std::move(found->point);
      tracker.change_resolution(*next, &guess.dx);
      guess.x = tracker.x;
    }
  } catch (const OutOfTime&) {
    best.obstacle = fmt::format("max-seconds = {:g} is spent", study.settings().max_seconds);
  }
  if (tracker.grid().resolution() != best_resolution) tracker.change_resolution(best_resolution);
  go_to(best.turn.point);
  return best;
}

void report_turning(const Turning& turning, const galerkin::State& target, Result& result) {
  result.status = Status::no_solution;
  result.critical = turning.value;
  result.critical_parameter = turning.parameter;
  result.error_estimate = turning.error;
  const auto asked = target.parameters.find(turning.parameter);
  result.message = fmt::format(
      "This branch of solutions turns back at {} = {:.5g}{} and does not reach {} = {:g}.", turning.parameter,
      turning.value, turning.parameter == "eps" ? "" : fmt::format(" for eps = {:g},", target.viscosity),
      turning.parameter, asked == target.parameters.end() ? 1.0 : asked->second);
}

}  // namespace specvmm::studies
