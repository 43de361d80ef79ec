#include "studies/convergence.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace specvmm::studies {

void Convergence::add(const Level& level) {
  if (!levels_.empty() && level.degree < 1.05 * levels_.back().degree) levels_.clear();
  levels_.push_back(level);
}

double Convergence::tail_ratio(int level) const {
  return levels_[level].tail < 1e-13 ? 0 : std::min(levels_[level].tail / levels_[level - 1].tail, 1.0);
}

bool Convergence::is_erratic(int level) const {
  const Level& now = levels_[level];
  return now.difference >
         std::max(2.5 * levels_[level - 1].tail * now.range, now.noise + levels_[level - 1].noise);
}

// If errors fall by the ratio ρ from level to level, the newest has the error d ρ/(1 − ρ), where d is its
// distance to the one before. ρ is the worse of what the differences and the tails show.
double Convergence::estimate() const {
  const int last = count() - 1;
  if (last < 1) return std::numeric_limits<double>::infinity();
  const Level& now = levels_[last];
  if (is_at_noise()) return now.difference + now.noise;
  double difference = now.difference;
  double ratio = std::max(tail_ratio(last), last == 1 ? 0.6 : 0);
  if (last > 1) {
    // Two errors can agree by chance: a difference counts for no less than the tails predict.
    const double before = levels_[last - 1].difference;
    difference = std::max(difference, 0.7 * before * tail_ratio(last - 1));
    if (difference > now.noise) ratio = std::max(ratio, difference / before);
  }
  ratio = std::min(ratio, 0.85);
  double error = difference * std::max(least_factor_, 3 * ratio / (1 - ratio));
  // An erratic error stays under an envelope that falls at least like N^−1.5.
  for (int level = last; level >= std::max(1, last - 2) && is_erratic(last); --level) {
    if (!is_erratic(level)) continue;
    error =
        std::max(error, 2.5 * levels_[level].difference * std::pow(levels_[level].degree / now.degree, 1.5));
  }
  return std::max(error, now.tail * now.range * (now.tail > 1e-13 ? 1 : 0)) + now.noise;
}

bool Convergence::is_at_noise() const {
  return count() >= 2 && levels_.back().difference <= levels_.back().noise && levels_.back().tail < 1e-11;
}

bool Convergence::is_drowned(double goal) const {
  return count() >= 4 && std::all_of(levels_.end() - 2, levels_.end(), [&](const Level& level) {
           return level.noise > std::max(goal, 3 * level.difference);
         });
}

double Convergence::degree_for(double goal) const {
  const int n = count();
  if (n < 4) return levels_.back().degree;
  double order = 0.5;
  for (int earlier = std::max(1, n - 5); earlier <= n - 3; ++earlier) {
    order = std::max(order, std::log(levels_[earlier].difference / levels_.back().difference) /
                                std::log(levels_.back().degree / levels_[earlier].degree));
  }
  return levels_.back().degree * std::pow(std::min(estimate(), levels_.back().difference) / goal, 1 / order);
}

}  // namespace specvmm::studies
