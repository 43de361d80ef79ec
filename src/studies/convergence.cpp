#include "studies/convergence.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace specvmm::studies {

void Convergence::add(const Level& level) {
  if (!levels_.empty() && level.degree < 1.05 * levels_.back().degree) levels_.clear();
  levels_.push_back(level);
}

// If errors fall by the ratio ρ from level to level, the newest has the error d ρ/(1 − ρ), where d is its
// distance to the one before. ρ is the worse of what the differences and the tails show.
double Convergence::estimate() const {
  const int n = count();
  if (n < 2) return std::numeric_limits<double>::infinity();
  const Level& now = levels_[n - 1];
  const Level& before = levels_[n - 2];
  if (is_at_noise()) return now.difference + now.noise;
  const auto tail_ratio = [](const Level& fine, const Level& coarse) {
    return fine.tail < 1e-13 ? 0 : std::min(fine.tail / coarse.tail, 1.0);
  };
  double difference = now.difference;
  double ratio = std::max(tail_ratio(now, before), n == 2 ? 0.6 : 0);
  if (n > 2) {
    // Two errors can agree by chance: a difference counts for no less than the tails predict.
    difference = std::max(difference, 0.5 * before.difference * tail_ratio(before, levels_[n - 3]));
    ratio = std::max(ratio, difference / before.difference);
  }
  ratio = std::min(ratio, 0.85);
  return difference * std::max(0.4, 2 * ratio / (1 - ratio)) + now.noise;
}

bool Convergence::is_at_noise() const {
  return count() >= 2 && levels_.back().difference <= levels_.back().noise && levels_.back().tail < 1e-11;
}

double Convergence::degree_for(double goal) const {
  const int n = count();
  if (n < 4) return levels_.back().degree;
  const double order = std::log(levels_[n - 3].difference / levels_[n - 1].difference) /
                       std::log(levels_[n - 1].degree / levels_[n - 3].degree);
  return levels_.back().degree * std::pow(estimate() / goal, 1 / std::max(order, 0.5));
}

}  // namespace specvmm::studies
