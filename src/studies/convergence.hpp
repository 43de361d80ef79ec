#pragma once

#include <vector>

#include "spectral/grid.hpp"

namespace specvmm::studies {

/// The record of one quantity over rising resolutions, and the error that it implies for the newest.
class Convergence {
 public:
  struct Level {
    /// The geometric mean over the axes.
    double degree = 0;
    /// The distance to the level before; ignored for the first.
    double difference = 0;
    /// The solution's largest spectral tail, relative to its range.
    double tail = 0;
    /// The error that is not the discretisation's: iteration, quadrature and rounding.
    double noise = 0;
  };

  /// A level that is hardly finer than the last starts the record anew, as their difference shows little.
  void add(const Level& level);
  [[nodiscard]] int count() const { return static_cast<int>(levels_.size()); }

  /// Infinite for fewer than two levels.
  [[nodiscard]] double estimate() const;
  /// Whether the estimate rests on enough levels to call an answer converged.
  [[nodiscard]] bool is_established() const { return count() >= 3; }
  /// Whether the differences have sunk into the noise, so that a higher degree cannot help.
  [[nodiscard]] bool is_at_noise() const;
  /// The degree at which the estimate would reach `goal` at the present algebraic rate.
  [[nodiscard]] double degree_for(double goal) const;

 private:
  std::vector<Level> levels_;
};

}  // namespace specvmm::studies
