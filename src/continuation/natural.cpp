#include "continuation/natural.hpp"

#include <algorithm>
#include <cmath>

#include "tuning/continuation.hpp"
#include "tuning/newton.hpp"

namespace specvmm::continuation {
namespace {

class NaturalContinuation {
 public:
  NaturalContinuation(Branch& branch, const Parameter& parameter, double target, const Stepping& stepping)
      : branch_(branch),
        parameter_(parameter),
        stepping_(stepping),
        target_(target),
        end_(parameter.coordinate(target)),
        p_(parameter.coordinate(parameter.get(branch.state()))) {}

  bool run() {
    double step = stepping_.step;
    const double shortest = tuning::shortest_step * std::min(step, std::abs(end_ - p_));
    int rescues = stepping_.correct ? 0 : stepping_.rescues;
    while (p_ != end_) {
      const double next = std::abs(end_ - p_) <= 1.2 * step ? end_ : p_ + std::copysign(step, end_ - p_);
      step = std::abs(next - p_);
      const double value = parameter_.get(branch_.state());
      Station here{branch_.x, p_};
      const solvers::NewtonReport report = try_step(next);
      const auto needed =
          report.converged && rescues > 0 ? branch_.finer_for_path(tuning::suspect_tail) : std::nullopt;
      const bool is_suspect = needed.has_value();
      if (report.converged && !is_suspect) {
        step = std::min(step * (report.steps <= tuning::easy_newton_steps ? 2 : 1),
                        tuning::longest_step * stepping_.step);
        p_ = next;
        previous_ = std::move(here);
        if (!resolve()) return false;
        continue;
      }
      branch_.move(parameter_, value);
      branch_.x = std::move(here.x);
      step /= is_suspect ? 2 : 3;
      if (is_suspect && !regrid(branch_.finer_for_path(0).value_or(*needed))) return false;
      if (step >= shortest) continue;
      if (!is_suspect && (rescues-- == 0 || !regrid(branch_.finer_for_path(tuning::blameless_tail))))
        return false;
      step *= 6;
    }
    return true;
  }

 private:
  /// A solution on the path.
  struct Station {
    Vector x;
    double p = 0;
  };

  solvers::NewtonReport try_step(double next) {
    const double value = next == end_ ? target_ : parameter_.value(next);
    branch_.announce("moving " + parameter_.name, value);
    if (!branch_.move(parameter_, value)) return {};
    if (stepping_.correct) return stepping_.correct();
    // Changes with log ε die away, so there a secant overshoots.
    if (!previous_.x.empty() && !parameter_.is_logarithmic()) {
      const double ratio = (next - p_) / (p_ - previous_.p);
      combine(1 + ratio, branch_.x, -ratio, previous_.x, branch_.x);
    }
    // There is no use in solving far below the grid's own error.
    const double grid_error = 0.2 / std::pow(branch_.mesh().highest_degree(), 2);
    const solvers::NewtonReport report =
        branch_.correct(tuning::on_the_way.to(std::max(tuning::on_the_way.tolerance, grid_error)));
    return report.converged && next == end_ && stepping_.is_final ? branch_.correct(tuning::arrival) : report;
  }

  /// Raises the degree until the tail is small. False if the solution does not survive that.
  bool resolve() {
    if (stepping_.correct || (p_ == end_ && stepping_.is_final)) return true;
    while (const std::optional<Resolution> next = branch_.finer_for_path(tuning::resolved_tail)) {
      if (!regrid(next)) return false;
    }
    return true;
  }

  bool regrid(const std::optional<Resolution>& next) {
    if (!next) return false;
    const Field before = branch_.field();
    branch_.regrid(*next, before);
    previous_ = {};
    const Corrector correct = [this] { return branch_.correct(tuning::on_the_way); };
    if (branch_.correct(tuning::directly_on_the_way).converged || correct_from_above(branch_, correct))
      return true;
    branch_.regrid(*next, before);
    if (correct().converged) return true;
    branch_.regrid(before.resolution(), before);
    return false;
  }

  Branch& branch_;
  const Parameter& parameter_;
  const Stepping& stepping_;
  double target_;
  double end_;
  double p_;
  Station previous_;
};

}  // namespace

bool continue_to(Branch& branch, const Parameter& parameter, double target, const Stepping& stepping) {
  return NaturalContinuation(branch, parameter, target, stepping).run();
}

bool continue_to_zero(Branch& branch, int tries, const Stepping& stepping,
                      const std::function<bool()>& at_zero) {
  const Parameter viscosity = Parameter::viscosity(branch.state().viscosity);
  for (; tries > 0; --tries) {
    const double eps = branch.state().viscosity;
    Vector x = branch.x;
    branch.move(viscosity, 0 * eps);
    branch.announce("moving eps", 0);
    if (at_zero()) return true;
    branch.move(viscosity, eps);
    branch.x = std::move(x);
    if (!continue_to(branch, viscosity, eps / std::exp(stepping.step), stepping)) break;
  }
  return false;
}

bool correct_from_above(Branch& branch, const Corrector& correct) {
  const double target = branch.state().viscosity;
  if (target == 0) return false;
  const Parameter viscosity = Parameter::viscosity(target);
  const auto solves_at = [&](double factor) {
    branch.announce("smoothing the guess at eps", factor * target);
    return branch.move(viscosity, factor * target) && correct().converged;
  };
  const bool is_back =
      std::ranges::any_of(tuning::smoothing_factors, solves_at) &&
      continue_to(branch, viscosity, target, {.step = tuning::decade / 2, .correct = correct});
  branch.move(viscosity, target);
  return is_back;
}

}  // namespace specvmm::continuation
