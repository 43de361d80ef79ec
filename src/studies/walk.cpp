#include "studies/walk.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/spectrum.hpp"

namespace specvmm::studies {
namespace {

/// Tails above these call for a higher degree: after a step that worked, and after steps that did not.
constexpr double tail_when_moving = 1e-2;
constexpr double tail_when_stuck = 1e-3;

/// The solution before the present one, for the secant predictor.
struct Previous {
  Vector x;
  double p = 0;
};

bool refine(Tracker& tracker, double limit) {
  const std::optional<Resolution> next = finer_for_path(tracker, limit);
  if (!next) return false;
  const spectral::Field before = tracker.field();
  tracker.change_resolution(*next);
  if (tracker.correct({on_the_way.tolerance, 15, 1.0 / 16, on_the_way.first_forcing}).converged) return true;
  tracker.change_resolution(before.grid().resolution());
  tracker.x = tracker.system().unknowns(before);
  return false;
}

}  // namespace

std::optional<Resolution> finer_for_path(const Tracker& tracker, double limit) {
  const double most_nodes = tracker.grid().dimension() == 2 ? 7e4 : 3e5;
  const std::vector<spectral::Tail> tails = spectral::tails(tracker.field());
  if (spectral::largest(tails) <= limit) return std::nullopt;
  std::optional<Resolution> next = finer(tracker.grid(), tails);
  if (next && node_count(*next) > most_nodes) next.reset();
  return next;
}

bool walk(Tracker& tracker, double target, double step, double end_tolerance) {
  const Knob knob = tracker.knob();
  const double shortest = std::min(step, std::abs(target - tracker.p())) / 20;
  const double longest = 1.5 * step;
  Previous previous;
  for (double p = tracker.p(); p != target;) {
    const double next = std::abs(target - p) <= 1.2 * step ? target : p + std::copysign(step, target - p);
    tracker.study().announce("moving " + knob.name, knob.value(next), tracker.grid().resolution());
    Previous here{tracker.x, p};
    // Changes with log ε die away, so there a line overshoots.
    if (!previous.x.empty() && knob.sign == 0) {
      const double ratio = (next - p) / (p - previous.p);
      combine(1 + ratio, tracker.x, -ratio, previous.x, tracker.x);
    }
    solvers::NewtonReport report =
        tracker.move_to(next) ? tracker.correct(on_the_way) : solvers::NewtonReport{};
    if (report.converged && next == target && end_tolerance < on_the_way.tolerance) {
      report = tracker.correct({end_tolerance, 12, 0.25, 1e-2});
    }
    if (report.converged) {
      step = std::min(std::abs(next - p) * (report.steps <= 3 ? 2 : 1), longest);
      p = next;
      previous = refine(tracker, tail_when_moving) ? Previous{} : std::move(here);
      continue;
    }
    tracker.move_to(p);
    tracker.x = std::move(here.x);
    step = std::abs(next - p) / 3;
    if (step >= shortest) continue;
    if (knob.kind == Knob::Kind::blend || !refine(tracker, tail_when_stuck)) return false;
    previous = {};
    step *= 6;
  }
  return true;
}

}  // namespace specvmm::studies
