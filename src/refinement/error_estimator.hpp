#pragma once

#include <cmath>
#include <vector>

#include "data/features.hpp"
#include "spectral/grid.hpp"
#include "tuning/refinement.hpp"

namespace specvmm::refinement {

/// The record of one quantity over rising resolutions, and the error that it implies for the newest.
class ErrorEstimator {
 public:
  struct Level {
    /// The distance to the level before; ignored for the first.
    double difference = 0;
    /// The size that the tail is relative to, in the units of the quantity.
    double range = 0;
    /// The error that is not the discretisation's: iteration, quadrature and rounding.
    double noise = 0;
    /// What the differences cannot show.
    data::Unseen unseen{};
    /// The largest spectral tail, relative to the range. The refinement loop puts in the field's own for NaN.
    double tail = NAN;
    /// The geometric mean over the axes.
    double degree = 0;
    /// How many such tails the error may add up from. In the corners of a graded grid, every axis
    /// contributes.
    double tails = 1;
    /// Whether the solution may have a front, where truncation is the main error.
    bool may_have_front = false;
    /// Whether its nodes were packed elsewhere, so that its difference says nothing of the rate.
    bool is_refocused = false;
  };

  /// Rough data can hide a slowly falling error under a quickly falling one, so it gets a wider margin.
  explicit ErrorEstimator(bool rough_data) : is_rough_(rough_data) {}

  /// A level that is hardly finer than the last starts the record anew, as their difference shows little.
  void add(const Level& level);
  /// Starts the record anew.
  void clear() { *this = ErrorEstimator(is_rough_); }
  [[nodiscard]] int count() const { return static_cast<int>(levels_.size()); }

  /// Infinite for fewer than two levels.
  [[nodiscard]] double estimate() const { return estimate_; }
  /// Whether the estimate rests on enough levels to call an answer converged.
  [[nodiscard]] bool is_established() const { return count() >= 3; }
  /// Whether the differences have sunk into the noise, so that a higher degree cannot help.
  [[nodiscard]] bool is_at_noise() const;
  /// Whether the noise alone is above the goal, and above the differences too.
  [[nodiscard]] bool is_drowned(double goal) const;
  /// The degree at which the estimate would reach `goal` at the present algebraic rate.
  [[nodiscard]] double degree_for(double goal) const;

 private:
  [[nodiscard]] double tail_ratio(int level) const;
  /// Whether a difference is more than the tail before it explains. That is the mark of a kink in F, whose
  /// quadrature error depends on where the nodes happen to fall.
  [[nodiscard]] bool is_erratic(int level) const;
  /// Whether the last three differences keep pace with the tails, which erratic ones would not.
  [[nodiscard]] bool is_steady() const;
  /// Whether the last tails fall steeply and explain the differences, as they do for an analytic solution.
  [[nodiscard]] bool is_geometric() const;
  /// Whether the tails fall as slowly as those of a solution whose Hessian jumps or blows up.
  [[nodiscard]] bool has_slow_tails() const;
  /// Whether one of the last three differences is well above the tail before it.
  [[nodiscard]] bool has_unexplained_difference() const;
  /// Over the last three differences, each carried to the newest degree. Those up to a change of focus do not
  /// count once there is a later one.
  [[nodiscard]] double envelope(tuning::Envelope bound, bool erratic_only) const;
  [[nodiscard]] double from_differences() const;
  /// Infinite unless the tails and the differences are those of a front.
  [[nodiscard]] double from_front() const;
  [[nodiscard]] double newest_error() const;

  bool is_rough_;
  std::vector<Level> levels_;
  double estimate_ = INFINITY;
};

}  // namespace specvmm::refinement
