#include "studies/limit/strand.hpp"

#include "continuation/natural.hpp"
#include "continuation/solution_refinement.hpp"
#include "continuation/turn_refinement.hpp"
#include "tuning/continuation.hpp"
#include "tuning/newton.hpp"

namespace specvmm::studies {

bool Strand::settle(double tolerance) {
  if (!turn_) {
    const solvers::NewtonReport report = solve_level(branch_, tolerance);
    noise_ = report.error + continuation::noise_of(branch_.system(), branch_.field());
    return report.converged;
  }
  std::optional<solvers::Turn> found = relocate_turn(branch_, *turn_, p_scale_, tolerance * p_scale_);
  if (!found) return false;
  turn_ = std::move(found);
  noise_ = turn_->error + p_scale_ * branch_.system().data_error(branch_.field().range());
  return true;
}

// Near a fold the parameter must be free to move with ε.
bool Strand::descend(double eps, double tolerance) {
  Earlier start{branch_.state(), branch_.x, branch_.field(), turn_};
  const auto& options = branch_.form() == Form::plain ? tuning::on_the_way : tuning::patiently_on_the_way;
  const auto correct = [&] {
    return turn_ ? correct_across(branch_, turn_->point, p_scale_, options) : branch_.correct(options);
  };
  if (continue_to(branch_, continuation::Parameter::named("eps", eps), eps,
                  {.step = tuning::decade / 2, .correct = correct}) &&
      settle(tolerance)) {
    earlier_ = std::move(start);
    return true;
  }
  branch_.system().set(start.state);
  branch_.x = std::move(start.x);
  turn_ = std::move(start.turn);
  return false;
}

std::optional<Strand> Strand::on(const spectral::Resolution& resolution, double tolerance) const {
  Strand other(branch_.clone(), earlier_ ? earlier_->turn : turn_, p_scale_);
  if (earlier_) {
    other.branch_.system().set(earlier_->state);
    other.branch_.x = earlier_->x;
  }
  turn_ ? other.branch_.regrid(resolution, other.turn_->point) : other.branch_.regrid(resolution);
  const bool solved =
      other.settle(tolerance) && (!earlier_ || other.descend(branch_.state().viscosity, tolerance));
  return solved ? std::optional(std::move(other)) : std::nullopt;
}

Vector Strand::change() const {
  if (!earlier_) return {};
  if (turn_) return {critical() - branch_.parameter().value(earlier_->turn->point.p)};
  return difference(branch_.field(), earlier_->field);
}

}  // namespace specvmm::studies
