#include "studies/trace.hpp"

#include <algorithm>
#include <cmath>

#include "studies/walk.hpp"

namespace specvmm::studies {

namespace {

/// The direction from one point to another.
solvers::BranchPoint chord(const solvers::BranchPoint& from, solvers::BranchPoint to) {
  combine(1, to.x, -1, from.x, to.dx);
  to.dp = to.p - from.p;
  return to;
}

}  // namespace

Trace::Trace(Tracker& tracker, solvers::BranchPoint start, double p_scale, Accuracy accuracy)
    : tracker_(tracker),
      accuracy_(accuracy),
      arclength_(tracker, tracker.study().newton(), p_scale),
      point_(std::move(start)) {
  arclength_.set_least_magnitude(0.01 * tracker.system().magnitude(tracker.x));
}

Trace::Trace(Tracker& tracker, double direction, double p_scale)
    : Trace(tracker, {tracker.x, tracker.p(), Vector(tracker.x.size()), direction}, p_scale,
            {3 * resolved_tail, 1e-4}) {}

void Trace::adopt(solvers::BranchPoint point) {
  point_ = std::move(point);
  tracker_.move_to(point_.p);
  tracker_.x = point_.x;
}

bool Trace::refine(double tail_limit) {
  const std::optional<Resolution> next = finer_for_path(tracker_, tail_limit);
  if (!next) return false;
  const Resolution before = tracker_.grid().resolution();
  solvers::BranchPoint guess = point_;
  tracker_.change_resolution(*next, &guess.dx);
  guess.x = tracker_.x;
  std::optional<solvers::BranchPoint> found =
      arclength_.step(guess, 0, {accuracy_.tolerance, 15, 1.0 / 16, 0.05});
  // A finer grid moves the turn a little. Which side of it the trace is on must not change unseen.
  if (found && arclength_.find_tangent(*found) && found->dp * point_.dp > 0) {
    adopt(std::move(*found));
    return true;
  }
  tracker_.change_resolution(before);
  adopt(point_);
  return false;
}

bool Trace::advance(double longest) {
  if (!started_) {
    started_ = arclength_.find_tangent(point_, 1e-3);
    adopt(point_);
    if (!started_) return false;
  }
  refine(accuracy_.tail);
  bool has_tried_finer = false;
  for (step_ = std::min(step_, longest);; step_ /= 2.5) {
    if (step_ < 1e-3 && !has_tried_finer) {
      has_tried_finer = true;
      if (refine(accuracy_.tail / 10)) step_ = 0.02;
    }
    if (step_ < 1e-5) return false;
    const Knob& knob = tracker_.knob();
    tracker_.study().announce("following the branch in " + knob.name, knob.value(point_.p),
                              tracker_.grid().resolution());
    std::optional<solvers::BranchPoint> next =
        arclength_.step(point_, step_, {std::min(accuracy_.tolerance, 0.01 * step_), 7, 0.5, 0.05, 200});
    const int newton_steps = arclength_.newton_steps();
    const double alignment = next && arclength_.find_tangent(*next) ? arclength_.alignment(point_, *next) : 0;
    // A corrector that moved far has crossed to another part of the curve.
    if (alignment > 0.85 && arclength_.alignment(point_, chord(point_, *next)) > 0.9) {
      length_ += step_;
      step_ *= newton_steps <= 3 && alignment > 0.97 ? 1.8 : 1;
      previous_ = point_;
      adopt(std::move(*next));
      return true;
    }
    adopt(point_);
  }
}

bool Trace::settle(double target) {
  const double share = turned() ? 0 : (target - previous_.p) / (point_.p - previous_.p);
  combine(1 - share, previous_.x, share, point_.x, tracker_.x);
  return tracker_.move_to(target) && tracker_.correct({accuracy_.tolerance}).converged;
}

std::optional<solvers::Turn> Trace::locate_turn() {
  const double share = previous_.dp / (previous_.dp - point_.dp);
  solvers::BranchPoint guess = previous_;
  combine(1 - share, previous_.x, share, point_.x, guess.x);
  combine(1 - share, previous_.dx, share, point_.dx, guess.dx);
  guess.p += share * (point_.p - previous_.p);
  guess.dp = 0;
  std::optional<solvers::Turn> turn =
      arclength_.locate_turn(std::move(guess), 1e-5 * arclength_.p_scale(), 1e-2);
  adopt(point_);
  return turn;
}

}  // namespace specvmm::studies
