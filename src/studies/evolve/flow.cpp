#include "studies/evolve/flow.hpp"

#include <algorithm>
#include <cmath>

#include "tuning/newton.hpp"

namespace specvmm::studies {

Flow::Flow(Study& study, const spectral::Resolution& resolution, Form form)
    : study_(study),
      state_(study.target()),
      system_(study.discretise(resolution, {form}, state_)),
      constant_(system_->field(Vector(system_->size())).offset()),
      x_(system_->size()),
      work_(system_->size()) {}

void Flow::load(double t, ConstSpan y) {
  t = t == last_.t ? last_.after : t == next_.t ? next_.before : t;
  const bool base_moves = t != state_.parameters.at("t") && study_.model().sides().values_use("t");
  state_.parameters.at("t") = t;
  system_->set(state_);
  if (base_.empty() || base_moves) {
    base_.assign(x_.size(), 0);
    const geometry::Field lifting = system_->field(base_);
    mesh().gather(lifting.values().data(), base_.data());
    for (double& value : base_) value += lifting.offset() - constant_;
  }
  combine(1, y, -1, base_, x_);
}

solvers::Moment Flow::moment(double t, Vector active_values, double offset) {
  for (double& value : active_values) value += offset - constant_;
  if (system_->is_piecewise()) {
    load(t, active_values);
    system_->make_feasible(x_);
    combine(1, x_, 1, base_, active_values);
  }
  solvers::Moment start{t, std::move(active_values), Vector(x_.size()), t == 0};
  rate(t, start.y, start.f);
  return start;
}

geometry::Field Flow::field(const solvers::Moment& moment) {
  load(moment.t, moment.y);
  return system_->field(x_);
}

void Flow::rate(double t, ConstSpan y, Span f) {
  load(t, y);
  system_->set_inertia(0, {});
  system_->evaluate(x_, f);
}

// A guess that lags behind moving boundary values has a huge Hessian beside the boundary, and leads Newton to
// a root that is not convex. So it is u less its lifting that is extrapolated.
void Flow::begin_step(const solvers::Moment& from) {
  if (!study_.model().sides().values_use("t")) return;
  load(from.t, from.y);
  if (from.is_start) start_ = before_ = {};
  if (from.t != start_.t) before_ = from.t > start_.t ? std::move(start_) : Sample{};
  start_ = {from.t, x_};
  other_ = before_;
}

bool Flow::solve_stage(double t, double weight, ConstSpan known, Span y, double tolerance) {
  load(t, y);
  if (!start_.x.empty()) {
    const double share = other_.x.empty() ? 0 : (t - start_.t) / (other_.t - start_.t);
    combine(1 - share, start_.x, share, other_.x.empty() ? start_.x : other_.x, x_);
  }
  shift_ = 1 / weight;
  combine(1, known, -1, base_, work_);
  system_->set_inertia(shift_, work_);
  solvers::NewtonOptions options = tuning::time_stage;
  options.absolute_tolerance = tolerance;
  if (!study_.newton().solve(*system_, x_, options).converged) return false;
  combine(1, x_, 1, base_, y);
  if (!start_.x.empty()) other_ = {t, x_};
  return true;
}

void Flow::damp(Span v) { system_->damp(horizon_ * shift_ > 1 ? 1 / horizon_ : shift_, v); }

void Flow::run_between(Forcing::Break last, Forcing::Break next) {
  last_ = last;
  next_ = next;
}

// Inverse iteration, with a shift that the maximum principle puts to the right of the spectrum.
double Flow::growth_rate(double length) {
  const double shift = 1.05 * system_->reaction();
  if (!(shift > 0)) return 0;
  if (mode_.empty()) mode_.assign(x_.size(), 1);
  system_->set_inertia(shift, x_);
  system_->update_preconditioner(0);
  for (int round = 0; round < 30; ++round) {
    system_->precondition(mode_, work_);
    const bool is_solved = study_.newton().solve_linear(*system_, work_, mode_, 1e-4).reduction < 1e-2;
    const double size = max_abs(mode_);
    if (!is_solved || !std::isnormal(size)) {
      mode_.clear();
      return shift;
    }
    scale(-1 / size, mode_, mode_);
    const double before = std::exchange(growth_, shift - 1 / size);
    if (std::abs(growth_ - before) < std::max(0.002 / length, -0.1 * growth_)) break;
  }
  return growth_;
}

std::pair<double, double> Flow::largest_change(double t, ConstSpan y, const std::vector<double>& times) {
  Vector now(y.size());
  Vector change(y.size());
  rate(t, y, now);
  std::pair<double, double> largest{0, t};
  for (const double other : times) {
    rate(other, y, change);
    combine(1, change, -1, now, change);
    if (max_abs(change) > largest.first) largest = {max_abs(change), other};
  }
  return largest;
}

double Flow::distance_to_steady(double t, ConstSpan y) {
  Vector residual(y.size());
  rate(t, y, residual);
  system_->update_preconditioner(0);
  system_->precondition(residual, work_);
  const bool solved = study_.newton().solve_linear(*system_, work_, residual, 1e-2).reduction < 0.1;
  return solved ? max_abs(residual) : INFINITY;
}

}  // namespace specvmm::studies
