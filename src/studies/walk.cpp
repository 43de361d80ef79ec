#include "studies/walk.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/spectrum.hpp"

namespace specvmm::studies {
namespace {

/// A walk that is stuck tries a finer grid unless its tail is below this.
constexpr double blameless_tail = 1e-4;

/// A solution on the path.
struct Station {
  Vector x;
  double p = 0;
};

class Walk {
 public:
  Walk(Tracker& tracker, double target, double end_tolerance)
      : tracker_(tracker), target_(target), end_tolerance_(end_tolerance), p_(tracker.p()) {}

  bool run(double step) {
    const double shortest = std::min(step, std::abs(target_ - p_)) / 20;
    const double longest = 1.5 * step;
    int rescues = tracker_.knob().kind == Knob::Kind::blend ? 0 : 2;
    while (p_ != target_) {
      const double next =
          std::abs(target_ - p_) <= 1.2 * step ? target_ : p_ + std::copysign(step, target_ - p_);
      step = std::abs(next - p_);
      Station here{tracker_.x, p_};
      const solvers::NewtonReport report = try_step(next);
      const bool is_suspect = report.converged && rescues > 0 && finer_for_path(tracker_, suspect_tail);
      if (report.converged && !is_suspect) {
        step = std::min(step * (report.steps <= 3 ? 2 : 1), longest);
        p_ = next;
        previous_ = std::move(here);
        if (!resolve()) return false;
        continue;
      }
      tracker_.move_to(p_);
      tracker_.x = std::move(here.x);
      step /= is_suspect ? 2 : 3;
      if (is_suspect && !refine(finer_for_path(tracker_, 0))) return false;
      if (step >= shortest) continue;
      if (!is_suspect && (rescues-- == 0 || !refine(finer_for_path(tracker_, blameless_tail)))) return false;
      step *= 6;
    }
    return true;
  }

 private:
  solvers::NewtonReport try_step(double next) {
    const Knob& knob = tracker_.knob();
    tracker_.study().announce("moving " + knob.name, knob.value(next), tracker_.grid().resolution());
    // Changes with log ε die away, so there a secant overshoots.
    if (!previous_.x.empty() && knob.sign == 0) {
      const double ratio = (next - p_) / (p_ - previous_.p);
      combine(1 + ratio, tracker_.x, -ratio, previous_.x, tracker_.x);
    }
    if (!tracker_.move_to(next)) return {};
    // There is no use in solving far below the grid's own error.
    solvers::NewtonOptions options = on_the_way;
    options.tolerance = std::max(options.tolerance, 0.2 / std::pow(tracker_.grid().axis(0).degree(), 2));
    const solvers::NewtonReport report = tracker_.correct(options);
    if (!report.converged || next != target_ || end_tolerance_ >= on_the_way.tolerance) return report;
    return tracker_.correct({end_tolerance_, 12, 0.25, 1e-2, 2 * on_the_way.max_linear_iterations});
  }

  /// Raises the degree until the tail is small. False if the solution does not survive that.
  bool resolve() {
    if (p_ == target_ && end_tolerance_ < on_the_way.tolerance) return true;
    while (const std::optional<Resolution> next = finer_for_path(tracker_, resolved_tail)) {
      if (!refine(next)) return false;
    }
    return true;
  }

  bool refine(const std::optional<Resolution>& next) {
    if (!next) return false;
    const spectral::Field before = tracker_.field();
    tracker_.change_resolution(*next);
    previous_ = {};
    const auto correct = [this] { return tracker_.correct(on_the_way).converged; };
    solvers::NewtonOptions direct = on_the_way;
    direct.min_damping = 1;
    direct.max_contraction = 0.5;
    if (tracker_.correct(direct).converged || correct_from_above(tracker_, correct)) return true;
    tracker_.x = tracker_.system().unknowns(before);
    if (correct()) return true;
    tracker_.change_resolution(before.grid().resolution());
    tracker_.x = tracker_.system().unknowns(before);
    return false;
  }

  Tracker& tracker_;
  double target_;
  double end_tolerance_;
  double p_;
  Station previous_;
};

}  // namespace

std::optional<Resolution> finer_for_path(const Tracker& tracker, double limit) {
  const double most_nodes = tracker.grid().dimension() == 2 ? 4e4 : 1.3e5;
  // The root form has no wrong solutions to guard against.
  if (tracker.variant().form == Form::root) limit *= 30;
  const std::vector<spectral::Tail> tails = spectral::tails(tracker.field());
  if (spectral::largest(tails) <= limit) return std::nullopt;
  std::optional<Resolution> next = finer(tracker.grid(), tails);
  if (next && node_count(*next) > most_nodes) next.reset();
  return next;
}

bool correct_from_above(Tracker& tracker, const std::function<bool()>& correct) {
  const double target = tracker.state().viscosity;
  const auto set = [&](double factor) {
    galerkin::State state = tracker.state();
    state.viscosity = factor * target;
    tracker.system().set(state);
    tracker.study().announce("smoothing the guess at eps", state.viscosity, tracker.grid().resolution());
    return true;
  };
  double factor = 30;
  while (target != 0 && factor < 1e4 && !(set(factor) && correct())) factor *= 10;
  for (double ratio = 3.2; target != 0 && factor < 1e4 && factor > 1 && ratio > 1.1;) {
    const double next = std::max(factor / ratio, 1.0);
    if (set(next) && correct()) {
      factor = next;
    } else {
      ratio = std::sqrt(factor / next);
    }
  }
  set(1);
  return factor == 1;
}

bool walk(Tracker& tracker, double target, double step, double end_tolerance) {
  return Walk(tracker, target, end_tolerance).run(step);
}

}  // namespace specvmm::studies
