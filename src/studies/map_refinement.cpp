#include "studies/map_refinement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "studies/ladder.hpp"
#include "studies/map_measures.hpp"
#include "studies/mover.hpp"

namespace specvmm::studies {
namespace {

/// Lengths here are those of the common box.
class MapLadder {
 public:
  MapLadder(Job& job, const TwinBoxes& boxes, const Mass& from, const Mass& onto, bool wants_inverse)
      : job_(job),
        boxes_(boxes),
        from_(from),
        onto_(onto),
        wants_inverse_(wants_inverse),
        is_rough_(from.is_rough() || onto.is_rough()),
        size_(longest_side(boxes.common())),
        tolerance_(job.settings().tol * (wants_inverse ? longest_side(boxes.from()) / boxes.from_scale()
                                                       : longest_side(boxes.onto()) / boxes.onto_scale())),
        mover_(job, boxes.common(), from, onto),
        ladder_(job, static_cast<int>(boxes.common().size()), true),
        convergence_(is_rough_) {}

  RefinedMap run() {
    std::string obstacle;
    try {
      obstacle = climb();
      if (!obstacle.empty() && answer_ && !fixed_) untangle();
    } catch (const OutOfTime&) {
      if (obstacle.empty())
        obstacle = fmt::format("max-seconds = {:g} is spent", job_.settings().max_seconds);
    }
    if (!answer_) return {std::nullopt, obstacle};
    if (fixed_) {
      answer_ = judged(*std::move(fixed_));
      obstacle.clear();
    }
    return {std::move(answer_), obstacle};
  }

 private:
  [[nodiscard]] double goal() const { return tolerance_ * (wants_inverse_ ? least_stretch_ : 1); }
  [[nodiscard]] double rounding(const MapAnswer& answer) const {
    return boxes_.rounding(answer.displacement.grid(), wants_inverse_);
  }
  [[nodiscard]] double total_error(const MapAnswer& answer) const { return answer.error + rounding(answer); }
  [[nodiscard]] int least_degree(int axis) const {
    return std::max(from_.least_degree(axis), onto_.least_degree(axis));
  }

  /// An earlier or altered answer, with the error that the present one shows it to have.
  [[nodiscard]] MapAnswer judged(MapAnswer other) const {
    other.error = answer_->error + 1.5 * map_distance(answer_->displacement, other.displacement);
    other.cost_change = answer_->cost_change + std::abs(other.cost - answer_->cost);
    return other;
  }

  /// Returns what kept it from the tolerance, if anything.
  std::string climb() {
    std::optional<Resolution> resolution = first_resolution();
    for (int failures = 0;;) {
      job_.announce("raising the degree; error so far", convergence_.estimate(), *resolution);
      if (!mover_.solve(*resolution, accuracy())) {
        std::string obstacle =
            fmt::format("Newton's method fails at degree {}", fmt::join(spectral::degrees(*resolution), "x"));
        resolution = finer_everywhere();
        if (ladder_.has_fixed_degree() || !resolution || ++failures > 4) return obstacle;
        continue;
      }
      std::optional<MapAnswer> before = record();
      if (ladder_.is_at_fixed_degree()) fixed_ = answer_;
      const Resolution now = *resolution;
      // A lower degree has less rounding.
      if (before && rounding(*answer_) > answer_->error && !fixed_) {
        before = judged(*std::move(before));
        if (total_error(*before) < total_error(*answer_)) answer_ = std::move(before);
      }
      const bool may_stop = convergence_.is_established() && (fixed_ || !ladder_.has_fixed_degree());
      const double goal_before = goal();
      const bool is_met = may_stop && (fixed_ || meets_goal());
      const bool is_drowned =
          may_stop && boxes_.rounding(ladder_.field().grid(), wants_inverse_) > std::max(goal(), difference_);
      resolution = is_met || is_drowned ? std::nullopt : next_resolution(now);
      // The level was solved for a goal that its least stretch has now shown to be too lax.
      if (!resolution && !is_met && !is_drowned && goal() < goal_before / 2 && goal() > 0)
        resolution = finer_everywhere();
      if (!resolution && answer_->error < 1e-2 * size_) resolution = seeing_resolution(now);
      if (!resolution) return is_met ? "" : is_drowned ? "rounding allows no better" : ladder_.obstacle();
    }
  }

  bool meets_goal() {
    if (total_error(*answer_) > tolerance_) return false;
    if (answer_->least_stretch() < 0) return false;
    least_stretch_ = answer_->least_stretch();
    return total_error(*answer_) <= goal();
  }

  /// Each level is solved well beyond its own error, which the last tail bounds.
  [[nodiscard]] double accuracy() const {
    const double most = 1e-5 * size_;
    // An error that is too small to matter in the map can still fold it.
    const bool is_folded = answer_ && answer_->eigenvalues && answer_->eigenvalues->first < 0;
    return std::clamp(2e-3 * tail_,
                      ladder_.has_fixed_degree() || is_folded ? 0 : std::min(0.02 * goal(), most), most);
  }

  /// Takes the mover's solution as the answer, and returns the one before.
  std::optional<MapAnswer> record() {
    MapAnswer answer{mover_.displacement(), mover_.viscosity()};
    const spectral::Field& field = answer.displacement;
    difference_ = convergence_.count() > 0 ? map_distance(field, ladder_.field()) : 0;
    const double tail = map_tail(field);
    tail_ratio_ = tail / std::exchange(tail_, tail);
    ladder_.add(field);
    const double noise = mover_.iteration_error() + 1e-15 * size_;
    convergence_.add({ladder_.level(0, 0).degree, difference_, tail / size_, size_, noise});
    answer.error = convergence_.estimate();
    const int degree = std::ranges::max(spectral::degrees(field.grid().resolution()));
    answer.cost = transport_cost(boxes_.potential(field), from_.at_degree(degree));
    if (answer_) answer.cost_change = std::abs(answer.cost - answer_->cost);
    return std::exchange(answer_, std::move(answer));
  }

  [[nodiscard]] Resolution first_resolution() const {
    const std::vector<int>& fixed = job_.settings().degree;
    Resolution resolution;
    for (std::size_t a = 0; a < boxes_.common().size(); ++a) {
      const int degree = fixed.empty() ? 13 : std::clamp(fixed[a % fixed.size()] / 2, 4, 13);
      resolution.push_back({job_.settings().basis, degree, {}});
    }
    return resolution;
  }

  [[nodiscard]] std::optional<Resolution> finer_everywhere() const {
    const spectral::Grid grid = mover_.displacement().grid();
    return finer(grid, std::vector<spectral::Tail>(grid.dimension()));
  }

  /// Agreement between grids that all miss a feature shows nothing. This is one that does not, if it is
  /// needed.
  [[nodiscard]] std::optional<Resolution> seeing_resolution(Resolution resolution) const {
    bool is_blind = false;
    for (int a = 0; a < std::ssize(resolution); ++a) {
      is_blind = is_blind || resolution[a].degree < least_degree(a);
      resolution[a].degree = round_up(std::max<double>(1.1 * resolution[a].degree, least_degree(a)));
    }
    return is_blind ? std::optional(resolution) : std::nullopt;
  }

  std::optional<Resolution> next_resolution(const Resolution& now) {
    // A folded map needs time to be ironed out.
    const double budget = job_.settings().max_seconds;
    if (job_.seconds() > 0.02 * budget && answer_->least_stretch() < 0) job_.set_deadline(0.4 * budget);
    // The error falls slowly until the narrowest feature is resolved, so that is no reason to stop early.
    const bool is_early = now[0].degree < 2 * least_degree(0);
    std::optional<Resolution> next =
        ladder_.next(convergence_, std::max(goal(), difference_ / (is_early ? 1 : 3)));
    job_.set_deadline(budget);
    const bool needs_only_proof =
        !ladder_.has_fixed_degree() && tail_ratio_ < 0.2 && difference_ * tail_ratio_ < goal();
    for (std::size_t a = 0; next && a < now.size(); ++a) {
      spectral::AxisSpec& axis = (*next)[a];
      // Rough densities need their nodes inside, and on a mapped axis |x|² needs a degree of its own.
      if (is_rough_ || axis.degree < 25) axis.map = {};
      if (needs_only_proof && now[a].degree > 100)
        axis.degree = std::min(axis.degree, round_up(1.12 * now[a].degree));
    }
    return next;
  }

  /// An unresolved map ripples, and can fold over. The fourth-order term irons that out.
  void untangle() {
    if (answer_->least_stretch() >= 0 ||
        mover_.displacement().grid().resolution() != answer_->displacement.grid().resolution())
      return;
    while (mover_.raise_viscosity(1e-5 * size_)) {
      MapAnswer trial{mover_.displacement(), mover_.viscosity(), INFINITY, answer_->cost};
      if (trial.least_stretch() <= 0) continue;
      answer_ = judged(std::move(trial));
      return;
    }
  }

  Job& job_;
  const TwinBoxes& boxes_;
  const Mass& from_;
  const Mass& onto_;
  bool wants_inverse_;
  bool is_rough_;
  double size_;
  /// For the wanted map.
  double tolerance_;
  Mover mover_;
  Ladder ladder_;
  Convergence convergence_;
  std::optional<MapAnswer> answer_;
  /// The answer at the degree that the settings fix. Higher ones may still be needed to judge it.
  std::optional<MapAnswer> fixed_;
  /// As last measured.
  double least_stretch_ = 1;
  /// Of the newest level: the map's tail, its ratio to the one before, and the map's change.
  double tail_ = INFINITY;
  double tail_ratio_ = 1;
  double difference_ = 0;
};

}  // namespace

double MapAnswer::least_stretch() {
  if (!eigenvalues) eigenvalues = eigenvalue_range(displacement, {1, 1, 1});
  return std::abs(eigenvalues->first) < 1e-7 ? 0 : eigenvalues->first;
}

RefinedMap refine_map(Job& job, const TwinBoxes& boxes, const Mass& from, const Mass& onto,
                      bool wants_inverse) {
  return MapLadder(job, boxes, from, onto, wants_inverse).run();
}

}  // namespace specvmm::studies
