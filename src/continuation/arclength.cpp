#include "continuation/arclength.hpp"

#include <algorithm>

#include "tuning/newton.hpp"

namespace specvmm::continuation {

namespace {

/// The direction from one point to another.
solvers::BranchPoint chord(const solvers::BranchPoint& from, solvers::BranchPoint to) {
  combine(1, to.x, -1, from.x, to.dx);
  to.dp = to.p - from.p;
  return to;
}

}  // namespace

ArclengthContinuation::ArclengthContinuation(Branch& branch, solvers::BranchPoint start, double p_scale,
                                             Accuracy accuracy)
    : branch_(branch),
      accuracy_(accuracy),
      bordered_(branch, branch.job().newton(), p_scale),
      point_(std::move(start)) {
  bordered_.set_least_magnitude(0.01 * branch.magnitude());
}

ArclengthContinuation::ArclengthContinuation(Branch& branch, double direction, double p_scale)
    : ArclengthContinuation(branch, {branch.x, branch.p(), Vector(branch.x.size()), direction}, p_scale,
                            {tuning::loosely_resolved_tail, tuning::on_the_way.tolerance}) {}

void ArclengthContinuation::adopt(solvers::BranchPoint point) {
  point_ = std::move(point);
  branch_.go_to(point_);
}

bool ArclengthContinuation::regrid(double tail_limit) {
  const std::optional<Resolution> next = branch_.finer_for_path(tail_limit);
  if (!next) return false;
  const Resolution before = branch_.resolution();
  solvers::BranchPoint guess = point_;
  branch_.regrid(*next, guess);
  std::optional<solvers::BranchPoint> found =
      bordered_.step(guess, 0, tuning::back_onto_the_arc.to(accuracy_.tolerance));
  // A finer grid moves the turn a little. Which side of it the point is on must not change unseen.
  if (found && bordered_.find_tangent(*found) && found->dp * point_.dp > 0) {
    adopt(std::move(*found));
    return true;
  }
  branch_.regrid(before);
  adopt(point_);
  return false;
}

bool ArclengthContinuation::advance(double longest) {
  if (!started_) {
    started_ = bordered_.find_tangent(point_, 1e-3);
    adopt(point_);
    if (!started_) return false;
  }
  regrid(accuracy_.tail);
  bool has_tried_finer = false;
  for (step_ = std::min(step_, longest);; step_ /= 2.5) {
    if (step_ < tuning::troubled_arc && !has_tried_finer) {
      has_tried_finer = true;
      if (regrid(accuracy_.tail / 10)) step_ = 0.02;
    }
    if (step_ < tuning::shortest_arc) return false;
    branch_.announce("following the branch in " + branch_.parameter().name,
                     branch_.parameter().value(point_.p));
    std::optional<solvers::BranchPoint> next =
        bordered_.step(point_, step_, tuning::along_the_arc.to(std::min(accuracy_.tolerance, 0.01 * step_)));
    const int newton_steps = bordered_.newton_steps();
    const double alignment = next && bordered_.find_tangent(*next) ? bordered_.alignment(point_, *next) : 0;
    if (alignment > tuning::tangent_alignment &&
        bordered_.alignment(point_, chord(point_, *next)) > tuning::chord_alignment) {
      length_ += step_;
      step_ *= newton_steps <= tuning::easy_newton_steps && alignment > tuning::straight_alignment ? 1.8 : 1;
      previous_ = point_;
      adopt(std::move(*next));
      return true;
    }
    adopt(point_);
  }
}

bool ArclengthContinuation::settle(double target) {
  const double share = turned() ? 0 : (target - previous_.p) / (point_.p - previous_.p);
  combine(1 - share, previous_.x, share, point_.x, branch_.x);
  return branch_.move_to(target) && branch_.correct({accuracy_.tolerance}).converged;
}

std::optional<solvers::Turn> ArclengthContinuation::locate_turn() {
  const double share = previous_.dp / (previous_.dp - point_.dp);
  solvers::BranchPoint guess = previous_;
  combine(1 - share, previous_.x, share, point_.x, guess.x);
  combine(1 - share, previous_.dx, share, point_.dx, guess.dx);
  guess.p += share * (point_.p - previous_.p);
  guess.dp = 0;
  std::optional<solvers::Turn> turn =
      bordered_.locate_turn(std::move(guess), 1e-5 * bordered_.p_scale(), 1e-2);
  adopt(point_);
  return turn;
}

}  // namespace specvmm::continuation
