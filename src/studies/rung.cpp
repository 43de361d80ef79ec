#include "studies/rung.hpp"

#include <cmath>

#include "studies/refine.hpp"
#include "studies/walk.hpp"

namespace specvmm::studies {

double Rung::size() const { return turn_ ? std::abs(critical()) : tracker_.field().range(); }

void Rung::adopt(const solvers::BranchPoint& point) {
  tracker_.move_to(point.p);
  tracker_.x = point.x;
}

void Rung::set_eps(double eps) {
  galerkin::State state = tracker_.state();
  state.parameters.at("eps") = state.viscosity = eps;
  tracker_.system().set(state);
  tracker_.study().announce("moving eps", eps, tracker_.grid().resolution());
}

// Near a fold the parameter must be free to move with ε.
bool Rung::correct_roughly() {
  solvers::NewtonOptions options = on_the_way;
  if (tracker_.variant().form != Form::plain)
    options = {options.tolerance, 25, 1.0 / 32, options.first_forcing, options.max_linear_iterations};
  if (!turn_) return tracker_.correct(options).converged;
  std::optional<solvers::BranchPoint> point =
      solvers::Arclength(tracker_, tracker_.study().newton(), p_scale_).step(turn_->point, 0, options);
  if (point) turn_->point = std::move(*point);
  adopt(turn_->point);
  return point.has_value();
}

bool Rung::settle(double tolerance) {
  if (!turn_) {
    const solvers::NewtonReport report = solve_level(tracker_, tolerance);
    noise_ = report.error + noise_of(tracker_);
    return report.converged;
  }
  solvers::Arclength arclength(tracker_, tracker_.study().newton(), p_scale_);
  const auto locate = [&] { return arclength.locate_turn(turn_->point, tolerance * p_scale_, 3e-3); };
  std::optional<solvers::Turn> found = locate();
  if (!found && correct_from_above(tracker_, [this] { return correct_roughly(); })) found = locate();
  if (!found || found->curvature * turn_->curvature < 0) return false;
  turn_ = std::move(found);
  adopt(turn_->point);
  noise_ = turn_->error + p_scale_ * tracker_.system().data_error(tracker_.field().range());
  return true;
}

bool Rung::descend(double eps, double tolerance) {
  Earlier start{tracker_.state(), tracker_.x, tracker_.field(), turn_};
  double now = tracker_.state().viscosity;
  for (double ratio = 3.2; now != eps;) {
    const double next = now / eps < 1.1 * ratio ? eps : now / ratio;
    set_eps(next);
    if (correct_roughly()) {
      now = next;
    } else if ((ratio = std::sqrt(now / next)) < 1.1) {
      break;
    }
  }
  if (now == eps && settle(tolerance)) {
    earlier_ = std::move(start);
    return true;
  }
  tracker_.system().set(start.state);
  tracker_.x = std::move(start.x);
  turn_ = std::move(start.turn);
  return false;
}

std::optional<Rung> Rung::on(const Resolution& resolution, double tolerance) const {
  Rung other(tracker_.clone(), earlier_ ? earlier_->turn : turn_, p_scale_);
  if (earlier_) {
    other.tracker_.system().set(earlier_->state);
    other.tracker_.x = earlier_->x;
  }
  other.tracker_.change_resolution(resolution, turn_ ? &other.turn_->point.dx : nullptr);
  if (turn_) other.turn_->point.x = other.tracker_.x;
  tracker_.study().announce("raising the degree at eps", other.tracker_.state().viscosity, resolution);
  const bool solved =
      other.settle(tolerance) && (!earlier_ || other.descend(tracker_.state().viscosity, tolerance));
  return solved ? std::optional(std::move(other)) : std::nullopt;
}

Vector Rung::change() const {
  if (!earlier_) return {};
  if (turn_) return {critical() - tracker_.knob().value(earlier_->turn->point.p)};
  return spectral::difference(tracker_.field(), earlier_->field);
}

}  // namespace specvmm::studies
