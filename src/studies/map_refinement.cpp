#include "studies/map_refinement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "studies/ladder.hpp"
#include "studies/mover.hpp"

namespace specvmm::studies {
namespace {

using spectral::Field;

class MapRefinement {
 public:
  MapRefinement(Job& job, const Mass& from, const Mass& onto, bool wants_inverse)
      : job_(job),
        from_(from),
        onto_(onto),
        wanted_(wants_inverse ? &MapChange::inverse : &MapChange::direct),
        size_(longest_side(wants_inverse ? from.box() : onto.box())),
        goal_(job.settings().tol * size_),
        mover_(job, from, onto),
        ladder_(job, static_cast<int>(from.box().size()), true),
        direct_(from.is_rough() || onto.is_rough()),
        inverse_(direct_) {}

  /// Returns what kept it from the tolerance, if anything.
  std::string run() {
    std::string obstacle;
    try {
      obstacle = refine();
      if (!obstacle.empty() && answer && !fixed_) untangle();
    } catch (const OutOfTime&) {
      if (obstacle.empty())
        obstacle = fmt::format("max-seconds = {:g} is spent", job_.settings().max_seconds);
    }
    if (!fixed_) return obstacle;
    replace_answer(*std::move(fixed_));
    return "";
  }

  std::optional<MapAnswer> answer;

 private:
  [[nodiscard]] int least_degree(int axis) const {
    return std::max(from_.least_degree(axis), onto_.least_degree(axis));
  }

  [[nodiscard]] Resolution first_resolution() const {
    const std::vector<int>& fixed = job_.settings().degree;
    Resolution resolution;
    for (std::size_t a = 0; a < from_.box().size(); ++a)
      resolution.push_back(
          {job_.settings().basis, fixed.empty() ? 13 : std::clamp(fixed[a % fixed.size()] / 2, 4, 13), {}});
    return resolution;
  }

  /// Agreement between grids that all miss a feature shows nothing. This is one that does not, if it is
  /// needed.
  [[nodiscard]] std::optional<Resolution> seeing_resolution() const {
    Resolution resolution = answer->potential.grid().resolution();
    bool is_blind = false;
    for (int a = 0; a < std::ssize(resolution); ++a) {
      is_blind = is_blind || resolution[a].degree < least_degree(a);
      resolution[a].degree = round_up(std::max<double>(1.1 * resolution[a].degree, least_degree(a)));
    }
    return is_blind ? std::optional(resolution) : std::nullopt;
  }

  std::optional<Resolution> next_resolution() {
    const Resolution now = answer->potential.grid().resolution();
    // A folded map needs time to be ironed out.
    job_.set_deadline((job_.seconds() > 0.02 * job_.settings().max_seconds && answer->is_folded() ? 0.3 : 1) *
                      job_.settings().max_seconds);
    // The error falls slowly until the narrowest feature is resolved, so a slow rate is no reason to stop
    // early.
    const bool is_early = now[0].degree < 2 * least_degree(0);
    std::optional<Resolution> next =
        ladder_.next(convergence(), std::max(goal_, difference_ / (is_early ? 1 : 3)));
    job_.set_deadline(INFINITY);
    if (!next) return next;
    // Only corners call for an axis map, and they show once the rest is resolved.
    const bool wants_maps =
        !from_.is_rough() && !onto_.is_rough() && tail_ < 1e-4 * longest_side(onto_.box());
    const bool needs_only_proof =
        !ladder_.has_fixed_degree() && tail_ratio_ < 0.2 && difference_ * tail_ratio_ < goal_;
    for (std::size_t a = 0; a < now.size(); ++a) {
      spectral::AxisSpec& axis = (*next)[a];
      if (!wants_maps) axis.map = {};
      if (needs_only_proof && now[a].degree > 100)
        axis.degree = std::min(axis.degree, round_up(1.12 * now[a].degree));
    }
    return next;
  }

  [[nodiscard]] const Convergence& convergence() const {
    return wanted_ == &MapChange::direct ? direct_ : inverse_;
  }

  std::string refine() {
    std::optional<Resolution> resolution = first_resolution();
    for (int failures = 0;;) {
      job_.announce("raising the degree; error so far", answer ? answer->error.*wanted_ : INFINITY,
                    *resolution);
      if (!mover_.solve(*resolution, accuracy())) {
        std::string obstacle =
            fmt::format("Newton's method fails at degree {}", fmt::join(spectral::degrees(*resolution), "x"));
        const spectral::Grid grid = mover_.displacement().grid();
        resolution = finer(grid, std::vector<spectral::Tail>(grid.dimension()));
        if (ladder_.has_fixed_degree() || !resolution || ++failures > 4) return obstacle;
        continue;
      }
      record();
      if (ladder_.is_at_fixed_degree()) fixed_ = answer;
      const bool is_enough = convergence().is_established() &&
                             (fixed_ || (!ladder_.has_fixed_degree() && answer->error.*wanted_ <= goal_ &&
                                         !answer->is_folded()));
      resolution = is_enough ? std::nullopt : next_resolution();
      if (!resolution && answer->error.*wanted_ < 1e-2 * size_) resolution = seeing_resolution();
      if (!resolution) return is_enough ? "" : ladder_.obstacle();
    }
  }

  /// Each level is solved well beyond its own error, which the last tail bounds.
  [[nodiscard]] double accuracy() const {
    const double gain = wanted_ == &MapChange::inverse ? gain_ : 1;
    const double least =
        std::min(0.02 * (ladder_.has_fixed_degree() ? 0 : goal_) / gain / longest_side(onto_.box()), 1e-5);
    return std::clamp(2e-3 * tail_ / longest_side(onto_.box()), least, 1e-5);
  }

  void record() {
    Field potential = mover_.potential();
    const int degree = std::ranges::max(spectral::degrees(potential.grid().resolution()));
    const double size = longest_side(onto_.box());
    const MapChange change = answer ? map_distance(potential, answer->potential) : MapChange{};
    const double tail = map_tail(potential);
    double rounding = 0;
    for (int a = 0; a < potential.grid().dimension(); ++a) {
      const spectral::Axis& axis = potential.grid().axis(a);
      rounding = std::max(rounding,
                          1e-15 * potential.range() * potential.grid().metric(a) / (axis.positions()[1] + 1));
    }
    const double noise = mover_.iteration_error() * size + rounding;
    if (change.direct > 0) gain_ = std::max(change.inverse / change.direct, longest_side(from_.box()) / size);
    tail_ratio_ = tail / std::exchange(tail_, tail);
    difference_ = change.*wanted_;

    ladder_.add(mover_.displacement());
    const double mean_degree = ladder_.level(0, 0).degree;
    direct_.add({mean_degree, change.direct, tail / size, size, noise});
    inverse_.add({mean_degree, gain_ * change.direct, tail / size, gain_ * size, gain_ * noise});
    const double cost = transport_cost(potential, from_.at_degree(degree));
    const double cost_change = answer ? std::abs(cost - answer->cost) : INFINITY;
    answer = MapAnswer{std::move(potential),
                       mover_.viscosity(),
                       {direct_.estimate(), inverse_.estimate()},
                       cost,
                       cost_change};
  }

  /// An unresolved map ripples, and can fold over. The fourth-order term irons that out.
  void untangle() {
    if (mover_.displacement().grid().resolution() != answer->potential.grid().resolution()) return;
    MapAnswer trial = *answer;
    while (trial.is_folded()) {
      if (!mover_.raise_viscosity(1e-5)) return;
      trial.potential = mover_.potential();
      trial.viscosity = mover_.viscosity();
      trial.eigenvalues.reset();
    }
    replace_answer(std::move(trial));
  }

  /// By one whose error is known only through the present one.
  void replace_answer(MapAnswer other) {
    const MapChange change = map_distance(answer->potential, other.potential);
    other.error = {answer->error.direct + 1.5 * change.direct, answer->error.inverse + 1.5 * change.inverse};
    other.cost_change = answer->cost_change + std::abs(other.cost - answer->cost);
    answer = std::move(other);
  }

  Job& job_;
  const Mass& from_;
  const Mass& onto_;
  double MapChange::*wanted_;
  /// Of the wanted map's image.
  double size_;
  double goal_;
  Mover mover_;
  Ladder ladder_;
  Convergence direct_;
  Convergence inverse_;
  /// By how much the inverse map magnifies the direct one's errors.
  double gain_ = 1;
  /// Of the newest level: the direct map's tail, its ratio to the one before, and the wanted map's change.
  double tail_ = INFINITY;
  double tail_ratio_ = 1;
  double difference_ = 0;
  /// The answer at the degree that the settings fix. Higher ones may still be needed to judge it.
  std::optional<MapAnswer> fixed_;
};

}  // namespace

double longest_side(const std::vector<Bounds>& box) {
  double longest = 0;
  for (const auto& [lower, upper] : box) longest = std::max(longest, upper - lower);
  return longest;
}

RefinedMap refine_map(Job& job, const Mass& from, const Mass& onto, bool wants_inverse) {
  MapRefinement refinement(job, from, onto, wants_inverse);
  std::string obstacle = refinement.run();
  std::optional<MapAnswer>& answer = refinement.answer;
  if (obstacle.empty() && answer->is_tangled())
    obstacle = answer->is_folded() ? "the degree is too low" : "it is flat where a density vanishes";
  return {std::move(answer), obstacle};
}

}  // namespace specvmm::studies
