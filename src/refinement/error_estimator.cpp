#include "refinement/error_estimator.hpp"

#include <algorithm>
#include <cmath>

namespace specvmm::refinement {

void ErrorEstimator::add(const Level& level) {
  if (!levels_.empty() && level.degree < 1.05 * levels_.back().degree) levels_.clear();
  // The bound on a level's noise can be far too wide. The level is still within its difference of the last.
  const double through_last = is_established() ? 2 * (estimate_ + level.difference) : INFINITY;
  levels_.push_back(level);
  estimate_ = level.noise > through_last
                  ? through_last
                  : std::min(newest_error(), level.is_refocused ? through_last : INFINITY);
}

double ErrorEstimator::tail_ratio(int level) const {
  return levels_[level].tail < tuning::rounding_tail
             ? 0
             : std::min(levels_[level].tail / levels_[level - 1].tail, 1.0);
}

bool ErrorEstimator::is_erratic(int level) const {
  const Level& now = levels_[level];
  return now.difference >
         std::max(tuning::explained_tails[0] * now.tails * levels_[level - 1].tail * now.range,
                  now.noise + levels_[level - 1].noise);
}

bool ErrorEstimator::is_steady() const {
  if (count() < 4) return false;
  for (int level = count() - 2; level < count(); ++level) {
    const double pace = levels_[level].difference / levels_[level - 1].difference / tail_ratio(level);
    if (!(pace > 0.8 && pace < 1.25)) return false;
  }
  return true;
}

bool ErrorEstimator::is_geometric() const {
  if (is_rough_ || !is_established()) return false;
  for (int level = count() - 2; level < count(); ++level) {
    const Level& now = levels_[level];
    const Level& before = levels_[level - 1];
    const double noise = 2 * (now.noise + before.noise);
    const bool falls =
        tail_ratio(level) < tuning::geometric_ratio || (now.tails == 1 && now.tail * now.range < now.noise);
    if (!falls || now.difference > tuning::explained_tails[0] * before.tail * now.range + noise) return false;
  }
  return true;
}

bool ErrorEstimator::has_slow_tails() const {
  const Level& first = levels_[std::max(0, count() - 4)];
  return levels_.back().tail >= first.tail * std::pow(first.degree / levels_.back().degree, 3);
}

bool ErrorEstimator::has_unexplained_difference() const {
  for (int level = std::max(1, count() - 3); level < count(); ++level) {
    const double explained =
        tuning::explained_tails[1] * levels_[level].tails * levels_[level - 1].tail * levels_.back().range;
    if (levels_[level].difference > std::max(explained, levels_[level].noise + levels_[level - 1].noise))
      return true;
  }
  return false;
}

double ErrorEstimator::envelope(tuning::Envelope bound, bool erratic_only) const {
  double largest = 0;
  for (int level = std::max(1, count() - 3); level < count(); ++level) {
    if (level > 1 && levels_[level - 1].is_refocused) largest = 0;
    if (erratic_only && !is_erratic(level)) continue;
    const Level& then = levels_[level];
    largest = std::max(largest, then.difference * std::pow(then.degree / levels_.back().degree, bound.order));
  }
  return bound.margin * largest;
}

// If errors fall by the ratio ρ from level to level, the newest has the error d ρ/(1 − ρ), where d is its
// distance to the one before. ρ is the worse of what the differences and the tails show.
double ErrorEstimator::from_differences() const {
  const int last = count() - 1;
  const Level& now = levels_[last];
  double difference = now.difference;
  double ratio = std::max(tail_ratio(last), last > 1    ? 0
                                            : is_rough_ ? tuning::slowest_ratio
                                                        : tuning::first_ratio);
  if (last > 1) {
    // Two errors can agree by chance: a difference counts for no less than the tails predict.
    const double before = levels_[last - 1].difference;
    difference = std::max(difference, 0.7 * before * tail_ratio(last - 1));
    if (difference > now.noise) ratio = std::max(ratio, difference / before);
    if (now.tails > 1 && tail_ratio(last) > tuning::geometric_ratio)
      difference = std::max(difference, before * std::pow(levels_[last - 2].degree / levels_[last - 1].degree,
                                                          tuning::corner_order));
  }
  ratio = std::min(ratio, tuning::slowest_ratio);
  return difference * std::max(tuning::least_differences[is_rough_       ? 2
                                                         : now.tails > 1 ? 1
                                                                         : 0],
                               tuning::series_margin * ratio / (1 - ratio));
}

// If the terms of a series add up to N⁻ᵃ from N on, those beyond N are 1/((4/3)ᵃ − 1) times the last quarter.
double ErrorEstimator::from_front() const {
  if (count() < 4 || !levels_.back().may_have_front) return INFINITY;
  const Level& now = levels_.back();
  const Level& first = levels_[count() - 4];
  const double order = std::log(first.tail / now.tail) / std::log(now.degree / first.degree);
  if (!(order > 0.2 && order < 1.5) || is_erratic(count() - 1) || is_erratic(count() - 2)) return INFINITY;
  return std::max(now.difference, tuning::front_margin * now.tail * now.range /
                                      (std::pow(4.0 / 3, std::min(order, 1.0)) - 1));
}

double ErrorEstimator::newest_error() const {
  if (count() < 2) return INFINITY;
  const Level& now = levels_.back();
  const double tail = now.tail * now.range;
  // A difference within the noise is part of it.
  double error = 0;
  if (!is_at_noise()) {
    error = std::max(from_differences(), now.tail > tuning::rounding_tail ? tail : 0);
    if (is_erratic(count() - 1) && (is_rough_ || !is_steady()))
      error = std::max(error, envelope(tuning::kink_envelope, true));
    if (is_rough_ && is_established() &&
        (now.degree < tuning::telling_degree || has_unexplained_difference()))
      error = std::max(error,
                       envelope(has_slow_tails() ? tuning::jump_envelope : tuning::singular_envelope, false));
  }
  // Two levels that see a feature give one difference, which may be small by chance.
  if (const Level& third = levels_[std::max(0, count() - 3)];
      !third.unseen.feature.empty() && third.unseen.error > std::max(third.difference, 10 * now.unseen.error))
    error = std::max(error, levels_[count() - 2].difference);
  error = std::min(error, from_front()) + now.noise;
  // A kink in F too faint for the differences to show leaves an error of up to about N times its tail.
  return is_geometric() ? std::min(error, 3 * now.degree * tail + 3 * now.noise) : error;
}

bool ErrorEstimator::is_at_noise() const {
  return count() >= 2 && levels_.back().difference <= levels_.back().noise && levels_.back().tail < 1e-11;
}

bool ErrorEstimator::is_drowned(double goal) const {
  return count() >= 4 && std::all_of(levels_.end() - 2, levels_.end(), [&](const Level& level) {
           return level.noise > std::max(goal, 3 * level.difference);
         });
}

double ErrorEstimator::degree_for(double goal) const {
  const int n = count();
  if (n < 4) return levels_.back().degree;
  double order = 0.5;
  for (int earlier = std::max(1, n - 5); earlier <= n - 3; ++earlier) {
    order = std::max(order, std::log(levels_[earlier].difference / levels_.back().difference) /
                                std::log(levels_.back().degree / levels_[earlier].degree));
  }
  return levels_.back().degree * std::pow(std::min(estimate(), levels_.back().difference) / goal, 1 / order);
}

}  // namespace specvmm::refinement
