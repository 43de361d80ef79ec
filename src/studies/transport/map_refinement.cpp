#include "studies/transport/map_refinement.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "refinement/refine.hpp"
#include "spectral/kernels/fft.hpp"
#include "studies/transport/map_measures.hpp"
#include "studies/transport/transport_solver.hpp"
#include "tuning/refinement.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {
namespace {

spectral::Resolution first_map_resolution(const Settings& settings, const MapFrame& frame,
                                          std::bitset<3> periodic) {
  if (frame.is_curved()) return open_resolution(*frame.region(), settings.basis);
  const std::size_t dimension = frame.from().size();
  spectral::Resolution resolution(dimension, {settings.basis, tuning::first_degree, {}, spectral::neumann});
  for (std::size_t a = 0; a < dimension && !settings.degree.empty(); ++a) {
    resolution[a].degree = std::clamp(settings.degree[a % settings.degree.size()] / 2,
                                      refinement::lowest_degree, tuning::first_degree);
  }
  for (std::size_t a = 0; a < dimension; ++a) {
    if (periodic[a])
      resolution[a] = {Basis::chebyshev, spectral::fft_size(resolution[a].degree), {}, spectral::periodic};
  }
  return resolution;
}

/// See MapAnswer::corner.
double corner_share(const MapFrame& frame, double tol, bool wants_inverse) {
  if (!frame.is_curved() || frame.region()->is_curved()) return 0;
  return wants_inverse ? std::min(tuning::opened_corner, tol * (1 - tuning::sampled_inverse_share) / 2)
                       : tuning::opened_corner;
}

/// Lengths here are those of the frame.
class RefinableMap final : public refinement::Refinable {
 public:
  RefinableMap(solvers::Job& job, const MapFrame& frame, const Mass& from, const Mass& onto,
               bool wants_inverse)
      : job_(job),
        frame_(frame),
        from_(from),
        onto_(onto),
        wants_inverse_(wants_inverse),
        is_fixed_(!job.settings().degree.empty()),
        is_rough_(from.is_rough() || onto.is_rough()),
        size_(frame.size()),
        corner_(corner_share(frame, job.settings().tol, wants_inverse)),
        tolerance_((wants_inverse && frame.is_curved()
                        ? job.settings().tol * (1 - tuning::sampled_inverse_share) - corner_
                        : job.settings().tol) *
                   (wants_inverse ? longest_side(frame.from()) / frame.from_scale()
                                  : longest_side(frame.onto()) / frame.onto_scale())),
        solver_(job, frame, first_map_resolution(job.settings(), frame, from.periodic()), from, onto) {}

  RefinedMap run() {
    // A map is two orders smoother than a kink in a density, and the usual estimate covers it.
    const bool has_jumps = from_.has_jumps() || onto_.has_jumps();
    // A grid that is too coarse for the densities may have no map.
    const refinement::Refined refined = refine(job_, *this, solver_.displacement().resolution(),
                                               {.has_rough_data = has_jumps, .failures_allowed = 4});
    if (!answer_) return {std::nullopt, refined.obstacle};
    answer_->error = refined.error + answer_->ironing;
    answer_->cost_change = newest_->cost_change + std::abs(answer_->cost - newest_->cost);
    if (is_fixed_) return {std::move(answer_), refined.obstacle};
    if (!refined.obstacle.empty()) job_.attempt([this] { untangle(); });
    // A lower degree has less rounding.
    if (before_ && rounding(*answer_) > answer_->error) {
      MapAnswer lower = judged(*before_);
      if (lower.error + rounding(lower) < answer_->error + rounding(*answer_)) answer_ = std::move(lower);
    }
    return {std::move(answer_), refined.obstacle};
  }

 private:
  // Each level is solved well beyond its own error, which the last tail bounds.
  std::optional<geometry::Field> solve(const spectral::Resolution& resolution,
                                       const refinement::ErrorEstimator& /*so_far*/) override {
    const double most = tuning::level_map_accuracy * size_;
    // An error that is too small to matter in the map can still fold it.
    const bool is_folded =
        !from_.vanishes() && answer_ && answer_->eigenvalues && answer_->eigenvalues->first < 0;
    const double least = is_fixed_ || is_folded ? 0 : std::min(0.02 * wanted(), most);
    least_accuracy_ = least;
    if (!solver_.solve(resolution, std::clamp(2e-3 * tail_, least, most))) return std::nullopt;
    return solver_.displacement();
  }

  Measure measure(const geometry::Field& field, double /*change*/) override {
    MapAnswer level{.displacement = field, .viscosity = solver_.viscosity(), .corner = corner_};
    level.cost = transport_cost(frame_.potential(field), from_.at_degree(field.mesh().highest_degree()));
    if (newest_) level.cost_change = std::abs(level.cost - newest_->cost);
    difference_ = newest_ ? map_distance(field, newest_->displacement) : 0;
    if (is_rough_ && difference_ > 0 && !from_.vanishes()) {
      const double gain = inverse_map_distance(field, newest_->displacement) / difference_;
      level.inverse_gain = tuning::inverse_gain_margin * std::max(gain, std::exchange(last_gain_, gain));
    }
    const double tail = map_tail(field);
    tail_ratio_ = tail / std::exchange(tail_, tail);
    before_ = std::exchange(newest_, std::move(level));
    data::Unseen unseen = from_.unseen(field.resolution());
    unseen.add(onto_.unseen(field.resolution()));
    unseen.error *= size_;
    return {.difference = difference_,
            .range = size_,
            .noise = solver_.iteration_error() + 1e-15 * size_,
            .unseen = unseen,
            .tail = tail / size_};
  }

  void keep(double error) override {
    answer_ = newest_;
    answer_->error = error;
  }

  // The error falls slowly until the narrowest feature is resolved, so that is no reason to stop early.
  [[nodiscard]] double goal() const override {
    const bool is_early = newest_->displacement.mesh().axis(0).degree() < 2 * least_degree(0);
    return std::max(wanted(), difference_ / (is_early ? 1 : 3));
  }

  bool meets(double error, double /*goal*/) override {
    error += rounding(*newest_);
    is_drowned_ = rounding(*newest_) > std::max(wanted(), difference_);
    if (is_fixed_) return true;
    if (error > tolerance_) return false;
    // Only the mass tells where to go, and so a map may be flat, or ripple, where there is none.
    if (from_.vanishes()) {
      least_stretch_ = 1 / answer_->mean_inverse_gain(onto_);
      return error <= wanted();
    }
    if (is_rough_ && error * (wants_inverse_ ? answer_->inverse_gain : 1) <= tolerance_) untangle();
    if (answer_->least_stretch() < 0) return false;
    least_stretch_ = answer_->firmness();
    return error + answer_->ironing <= wanted();
  }

  void amend(refinement::Decision& decision) override {
    const spectral::Resolution now = newest_->displacement.resolution();
    // The goal has only now become known, and the noise was that of a looser one.
    if (!decision.obstacle.empty() && least_accuracy_ > 0.1 * wanted())
      decision = {refinement::finer(now), decision.obstacle};
    if (decision.next && is_drowned_) decision = {{}, "rounding allows no better"};
    if (decision.next && job_.work() > tuning::folded_map_work && !from_.vanishes() &&
        answer_->least_stretch() < 0)
      decision = {{}, "a higher degree would take too long"};
    // Where the tail shows that the goal is met, a small step proves it.
    const bool needs_only_proof = !is_fixed_ && tail_ratio_ < 0.2 && difference_ * tail_ratio_ < wanted();
    for (std::size_t a = 0; decision.next && a < now.size(); ++a) {
      spectral::AxisSpec& axis = (*decision.next)[a];
      // Rough densities need their nodes inside.
      if (is_rough_ || axis.degree < tuning::least_mapped_degree) axis.map = {};
      if (needs_only_proof && now[a].degree > 100)
        axis.degree = std::min(axis.degree, axis.allowed(refinement::round_up(1.12 * now[a].degree)));
    }
    if (!decision.next && answer_->error < 1e-2 * size_) decision.next = seeing_resolution(now);
  }

  /// The error that the tolerance allows in the map that is solved for.
  [[nodiscard]] double wanted() const { return tolerance_ * (wants_inverse_ ? least_stretch_ : 1); }
  [[nodiscard]] double rounding(const MapAnswer& answer) const {
    return frame_.rounding(answer.displacement.mesh(), wants_inverse_);
  }
  [[nodiscard]] int least_degree(int axis) const {
    return std::max(from_.least_degree(axis), onto_.least_degree(axis));
  }

  /// An earlier or altered answer, with the error that the present one shows it to have.
  [[nodiscard]] MapAnswer judged(MapAnswer other) const {
    other.error = answer_->error + 1.5 * map_distance(answer_->displacement, other.displacement);
    other.cost_change = answer_->cost_change + std::abs(other.cost - answer_->cost);
    return other;
  }

  /// Agreement between grids that all miss a feature shows nothing. This is one that does not, if it is
  /// needed.
  [[nodiscard]] std::optional<spectral::Resolution> seeing_resolution(spectral::Resolution resolution) const {
    bool is_blind = false;
    for (int a = 0; a < std::ssize(resolution); ++a) {
      is_blind = is_blind || resolution[a].degree < least_degree(a);
      resolution[a].degree = resolution[a].allowed(
          refinement::round_up(std::max<double>(1.1 * resolution[a].degree, least_degree(a))));
    }
    return is_blind ? std::optional(resolution) : std::nullopt;
  }

  /// An unresolved map ripples, and can fold over. The fourth-order term irons that out.
  void untangle() {
    if (from_.vanishes() || frame_.is_curved() || answer_->least_stretch() >= 0 ||
        solver_.displacement().resolution() != answer_->displacement.resolution())
      return;
    while (solver_.raise_viscosity(tuning::level_map_accuracy * size_)) {
      MapAnswer trial{solver_.displacement(), solver_.viscosity(), INFINITY, 0, answer_->cost};
      if (trial.least_stretch() <= 0) continue;
      trial.inverse_gain = answer_->inverse_gain;
      const double error = answer_->error;
      answer_ = judged(std::move(trial));
      answer_->ironing = answer_->error - error;
      return;
    }
  }

  solvers::Job& job_;
  const MapFrame& frame_;
  const Mass& from_;
  const Mass& onto_;
  bool wants_inverse_;
  bool is_fixed_;
  bool is_rough_;
  double size_;
  double corner_;
  /// For the wanted map.
  double tolerance_;
  TransportSolver solver_;
  std::optional<MapAnswer> answer_, newest_, before_;
  /// As last measured.
  double least_stretch_ = 1;
  /// What the newest level was not solved beyond.
  double least_accuracy_ = 0;
  /// Of the newest level: the map's tail, its ratio to the one before, and the map's change.
  double tail_ = INFINITY;
  double tail_ratio_ = 1;
  double difference_ = 0;
  double last_gain_ = INFINITY;
  /// Whether rounding, which grows with the degree, has overtaken both the goal and that change.
  bool is_drowned_ = false;
};

}  // namespace

double MapAnswer::least_stretch() {
  if (!eigenvalues) eigenvalues = eigenvalue_range(displacement, {1, 1, 1}, corner);
  return std::abs(eigenvalues->first) < 1e-7 ? 0 : eigenvalues->first;
}

double MapAnswer::firmness() { return least_stretch() > 0 ? std::max(least_stretch(), 1 / inverse_gain) : 0; }

// An error δ moves an image by δ/λ_min, and the mass is det D²u times that of `onto`.
double MapAnswer::mean_inverse_gain(const Mass& onto) {
  least_stretch();
  const int dimension = displacement.mesh().dimension();
  return std::sqrt(dimension) * onto.greatest() * std::pow(std::max(1.0, eigenvalues->second), dimension - 1);
}

RefinedMap refine_map(solvers::Job& job, const MapFrame& frame, const Mass& from, const Mass& onto,
                      bool wants_inverse) {
  return RefinableMap(job, frame, from, onto, wants_inverse).run();
}

}  // namespace specvmm::studies
