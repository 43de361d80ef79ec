#include "studies/turning.hpp"

#include <algorithm>
#include <cmath>

#include "studies/ladder.hpp"

namespace specvmm::studies {

Turning refine_turn(Tracker& tracker, solvers::Turn turn, double p_scale,
                    const std::function<double(double)>& goal, bool obey_degree) {
  Study& study = tracker.study();
  const Knob knob = tracker.knob();
  solvers::Arclength arclength(tracker, study.newton(), p_scale);
  Ladder ladder(study, obey_degree);
  Convergence convergence(study.data().is_rough());
  Turning best{knob.name, knob.value(turn.point.p), INFINITY, false, {}, turn};
  Resolution best_resolution = tracker.grid().resolution();
  const auto go_to = [&](const solvers::BranchPoint& point) {
    tracker.move_to(point.p);
    tracker.x = point.x;
  };
  try {
    for (solvers::BranchPoint guess = std::move(turn.point);;) {
      study.announce("locating the turn in " + knob.name, best.value, tracker.grid().resolution());
      const double unit = knob.sign == 0 ? 1 : std::abs(best.value);  // d value/dp
      const double tolerance = std::clamp(0.05 * goal(best.value) / unit, 1e-14 * p_scale, 1e-5 * p_scale);
      std::optional<solvers::Turn> found = arclength.locate_turn(guess, tolerance, 1e-3);
      if (!found || found->curvature * best.turn.curvature < 0) {
        best.obstacle = "the turn is lost at a higher degree";
        break;
      }
      go_to(found->point);
      ladder.add(tracker.field());
      const double value = knob.value(found->point.p);
      const double noise = unit * (found->error + p_scale * (1e-13 + tracker.system().data_error()));
      Convergence::Level level = ladder.level(std::abs(value - best.value), noise);
      level.range = unit * p_scale;
      convergence.add(level);
      best = {knob.name, value, convergence.estimate(), false, {}, *found};
      best.is_confirmed = convergence.is_established() && best.error < 1e-2 * unit * p_scale;
      best_resolution = tracker.grid().resolution();
      if (ladder.is_at_fixed_degree() && convergence.is_established()) break;
      if (!ladder.has_fixed_degree() && convergence.is_established() && best.error <= goal(value)) break;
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
    best.obstacle = "max-seconds is spent";
  }
  if (tracker.grid().resolution() != best_resolution) tracker.change_resolution(best_resolution);
  go_to(best.turn.point);
  return best;
}

}  // namespace specvmm::studies
