#include "continuation/turn_refinement.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/natural.hpp"
#include "tuning/continuation.hpp"
#include "tuning/newton.hpp"

namespace specvmm::continuation {
namespace {

class RefinableTurn final : public refinement::Refinable {
 public:
  RefinableTurn(Branch& branch, const solvers::Turn& turn, double p_scale,
                const std::function<double(double)>& goal, bool is_fixed)
      : answer(turn),
        answer_resolution(branch.resolution()),
        branch_(branch),
        p_scale_(p_scale),
        arc_scale_(std::max(p_scale, std::abs(turn.curvature) / 10)),
        goal_(goal),
        is_fixed_(is_fixed),
        newest_(turn),
        resolution_(answer_resolution) {}

  std::optional<Field> solve(const Resolution& resolution,
                             const refinement::ErrorEstimator& so_far) override {
    solvers::Turn guess = newest_;
    if (branch_.resolution() != resolution_) branch_.regrid(resolution_);
    if (resolution != resolution_) branch_.regrid(resolution, guess.point);
    const double wanted = (is_fixed_ ? std::min(goal(), 1e-5 * so_far.estimate()) : goal()) / unit();
    std::optional<solvers::Turn> found = relocate_turn(
        branch_, std::move(guess), arc_scale_, std::clamp(0.05 * wanted, 1e-13 * p_scale_, 1e-6 * p_scale_));
    if (!found) return std::nullopt;
    difference_ = std::abs(branch_.parameter().value(found->point.p) - value());
    newest_ = std::move(*found);
    resolution_ = resolution;
    return branch_.field();
  }

  Measure measure(const Field& field, double /*change*/) override {
    const double size = unit() * arc_scale_;
    // A change of u by some share of its range moves the turn by about that share.
    data::Unseen unseen = branch_.system().unseen(field);
    unseen.error *= unseen.feature.empty() ? 0 : size / field.range();
    return {difference_, size,
            unit() * newest_.error + size * (1e-13 + branch_.system().data_error(field.range())), unseen};
  }

  void keep(double /*error*/) override {
    answer = newest_;
    answer_resolution = resolution_;
  }

  [[nodiscard]] double goal() const override { return goal_(value()); }
  bool meets(double error, double goal) override {
    is_confirmed = error < tuning::turn_agreement * unit() * p_scale_;
    return is_confirmed && error <= goal;
  }

  solvers::Turn answer;
  Resolution answer_resolution;
  bool is_confirmed = false;

 private:
  [[nodiscard]] double value() const { return branch_.parameter().value(newest_.point.p); }
  /// d value/dp.
  [[nodiscard]] double unit() const { return branch_.parameter().is_logarithmic() ? std::abs(value()) : 1; }

  Branch& branch_;
  double p_scale_;
  /// The same, in which a hairpin is a gentle bend.
  double arc_scale_;
  const std::function<double(double)>& goal_;
  bool is_fixed_;
  solvers::Turn newest_;
  Resolution resolution_;
  double difference_ = 0;
};

}  // namespace

solvers::NewtonReport correct_across(Branch& branch, solvers::BranchPoint& point, double p_scale,
                                     const solvers::NewtonOptions& options) {
  solvers::BorderedSystem bordered(branch, branch.job().newton(), p_scale);
  std::optional<solvers::BranchPoint> found = bordered.step(point, 0, options);
  if (found) point = std::move(*found);
  branch.go_to(point);
  return {.converged = found.has_value(), .steps = bordered.newton_steps()};
}

std::optional<solvers::Turn> relocate_turn(Branch& branch, solvers::Turn near, double p_scale,
                                           double tolerance) {
  solvers::BorderedSystem bordered(branch, branch.job().newton(), p_scale);
  const auto locate = [&] { return bordered.locate_turn(near.point, tolerance, 1e-3); };
  const auto correct = [&] { return correct_across(branch, near.point, p_scale, tuning::on_the_way); };
  std::optional<solvers::Turn> found = locate();
  if (!found && branch.parameter().name != "eps" && correct_from_above(branch, correct)) found = locate();
  if (!found || found->curvature * near.curvature < 0) return std::nullopt;
  branch.go_to(found->point);
  return found;
}

Turning refine_turn(Branch& branch, const solvers::Turn& turn, double p_scale,
                    const std::function<double(double)>& goal, bool obeys_degree) {
  RefinableTurn subject(branch, turn, p_scale, goal, obeys_degree && !branch.job().settings().degree.empty());
  Turning turning{refine(branch.job(), subject, branch.resolution(),
                         {.has_rough_data = branch.system().traits().has_rough_data,
                          .obeys_degree = obeys_degree,
                          .maps = branch.maps()}),
                  branch.parameter().name, branch.parameter().value(subject.answer.point.p),
                  subject.is_confirmed, subject.answer};
  if (turning.lost_at) turning.obstacle = "the turn is lost at a higher degree";
  const DeadlineScope none({});
  if (branch.resolution() != subject.answer_resolution) branch.regrid(subject.answer_resolution);
  branch.go_to(turning.turn.point);
  return turning;
}

}  // namespace specvmm::continuation
