#include "continuation/end_refinement.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include "tuning/continuation.hpp"
#include "tuning/newton.hpp"
#include "tuning/refinement.hpp"

namespace specvmm::continuation {
namespace {

/// The largest slope between neighbouring nodes, relative to the range.
double steepness(const Field& field) {
  const geometry::Mesh& mesh = field.mesh();
  const Vector& values = field.values();
  double largest = 0;
  std::size_t stride = values.size();
  for (int a = 0; a < mesh.dimension(); ++a) {
    const std::vector<double>& s = mesh.axis(a).positions();
    stride /= s.size();
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (const std::size_t k = i / stride % s.size(); k > 0)
        largest = std::max(largest, std::abs(values[i] - values[i - stride]) / (s[k] - s[k - 1]));
    }
  }
  return largest / field.range();
}

class RefinableEnd final : public refinement::Refinable {
 public:
  struct Station {
    double p;
    Field field;
  };

  RefinableEnd(Branch& branch, double direction, double p_scale, const std::function<double(double)>& goal)
      : answer{branch.p(), branch.field()},
        branch_(branch),
        direction_(direction),
        p_scale_(p_scale),
        goal_(goal),
        passed_{answer},
        difference_(1e-3 * p_scale) {}

  std::optional<Field> solve(const Resolution& resolution,
                             const refinement::ErrorEstimator& /*so_far*/) override {
    const Station last = passed_.back();
    const bool is_first = passed_.size() == 1;
    if (!resume_on(resolution)) return std::nullopt;
    accuracy_ = std::max({0.02 * std::min(goal(), 1e-3 * p_scale_), 0.02 * difference_, 1e-12 * p_scale_});
    // The step grows until a first failure, and from then on it bisects.
    double step = is_first ? 0.03 * p_scale_
                           : std::max({std::abs(last.p - branch_.p()) / 2, difference_, 8 * accuracy_});
    for (int tries = 0, failures = 0; step > accuracy_ / 2; ++tries) {
      if (tries == tuning::most_steps_to_an_end) return std::nullopt;
      const bool has_moved = reach(passed_.back().p + direction_ * step);
      failures += has_moved ? 0 : 1;
      step *= !has_moved ? 0.5 : failures == 0 ? 1.5 : 0.7;
    }

    const double steepness_now = steepness(passed_.back().field);
    if (!is_first && steepness_now < least_steepness_) return std::nullopt;  // it stuck short of the end
    if (!is_first) difference_ = std::abs(passed_.back().p - last.p);
    least_steepness_ = std::min(least_steepness_, steepness_now);
    is_steepening_ = steepness_now > tuning::steepening_at_an_end * least_steepness_;
    return passed_.back().field;
  }

  // The end converges much more slowly than the solution's tail does: like N⁻² at best. As the steepest point
  // moves among the nodes, a difference can also be small by chance.
  Measure measure(const Field& field, double /*change*/) override {
    data::Unseen unseen = branch_.system().unseen(field);
    unseen.error *= unseen.feature.empty() ? 0 : p_scale_ / field.range();
    const double squared = std::pow(field.mesh().highest_degree(), 2);
    const double difference = std::max(difference_, std::exchange(carried_, difference_ * squared) / squared);
    return {difference, p_scale_, accuracy_ + p_scale_ * branch_.system().data_error(field.range()), unseen,
            1e-3 / squared};
  }

  void keep(double /*error*/) override { answer = passed_.back(); }
  [[nodiscard]] double goal() const override { return goal_(passed_.back().p); }
  bool meets(double error, double goal) override {
    is_confirmed =
        is_steepening_ && error < tuning::turn_agreement * std::max(p_scale_, std::abs(passed_.back().p));
    error_ = error;
    return is_confirmed && error <= goal;
  }
  void amend(refinement::Decision& decision) override {
    const double needed = branch_.mesh().highest_degree() * std::sqrt(error_ / goal());
    if (decision.next && (branch_.job().work() - work_before_) > tuning::cheap_work &&
        (needed > tuning::highest_end_degree || !is_steepening_))
      decision = {{}, "the end of a branch converges too slowly for more"};
  }

  Station answer;
  bool is_confirmed = false;

 private:
  bool reach(double p) {
    branch_.announce("looking for the end of the branch in " + branch_.parameter().name, p);
    if (!branch_.move_to(p) || !branch_.correct(tuning::near_an_end).converged) return false;
    passed_.push_back({p, branch_.field()});
    return true;
  }

  /// At the latest solution so far that survives the change of grid.
  bool resume_on(const Resolution& resolution) {
    const std::vector<Station> stations = std::exchange(passed_, {});
    passed_ = {stations.front()};
    double gap = std::max(2 * difference_, 20 * accuracy_);
    for (auto station = stations.rbegin(); station != stations.rend(); ++station) {
      if (std::abs(station->p - stations.back().p) < gap && station + 1 != stations.rend()) continue;
      branch_.move_to(station->p);
      branch_.regrid(resolution, station->field);
      if (reach(station->p)) return true;
      gap *= 4;
    }
    passed_ = stations;
    return false;
  }

  Branch& branch_;
  double direction_;
  double p_scale_;
  const std::function<double(double)>& goal_;
  /// The first solution, and those on the newest grid.
  std::vector<Station> passed_;
  double difference_;
  /// The difference before, times its degree squared.
  double carried_ = 0;
  double accuracy_ = 0;
  double error_ = 0;
  double work_before_ = branch_.job().work();
  double least_steepness_ = INFINITY;
  bool is_steepening_ = false;
};

}  // namespace

Turning refine_end(Branch& branch, double direction, double p_scale,
                   const std::function<double(double)>& goal, bool obeys_degree) {
  RefinableEnd subject(branch, direction, p_scale, goal);
  const galerkin::Traits traits = branch.system().traits();
  const refinement::Refined refined =
      refine(branch.job(), subject, refinement::fully_graded(branch.resolution()),
             {.has_rough_data = traits.has_rough_data,
              .obeys_degree = obeys_degree,
              .maps = refinement::Maps::frozen});
  const DeadlineScope none({});
  branch.move_to(subject.answer.p);
  branch.regrid(subject.answer.field.resolution(), subject.answer.field);
  Turning turning{refined,
                  branch.parameter().name,
                  subject.answer.p,
                  subject.is_confirmed,
                  {{branch.x, subject.answer.p, Vector(branch.x.size())}, -direction}};
  turning.is_end = true;
  return turning;
}

}  // namespace specvmm::continuation
