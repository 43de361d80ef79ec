#pragma once

#include <optional>

#include "continuation/branch.hpp"
#include "tuning/continuation.hpp"

namespace specvmm::continuation {

/// Follows a branch by arclength, in its released parameter, so that it can pass turns. The branch is kept at
/// the newest point, and the degree rises where the solution needs it.
class ArclengthContinuation {
 public:
  /// The spectral tail that the solutions are kept under, and their Newton tolerance.
  struct Accuracy {
    double tail;
    double tolerance;
  };

  /// From a point of the branch with a direction.
  ArclengthContinuation(Branch& branch, solvers::BranchPoint start, double p_scale, Accuracy accuracy);
  /// `direction` is the sign of the first dp. `p_scale` is the change in p that counts as a distance of 1.
  ArclengthContinuation(Branch& branch, double direction, double p_scale);

  void set_scale(double p_scale) { bordered_.set_scale(p_scale); }
  /// The distance covered.
  [[nodiscard]] double length() const { return length_; }

  /// One step, of at most `longest`. False if the branch cannot be followed further.
  bool advance(double longest = tuning::longest_arc);
  [[nodiscard]] const solvers::BranchPoint& point() const { return point_; }
  /// Whether dp changed sign in the last step.
  [[nodiscard]] bool turned() const { return previous_.dp * point_.dp < 0; }

  /// After a step that passed p = target: solves there.
  bool settle(double target);
  /// After a step that turned: the turn at the present resolution.
  std::optional<solvers::Turn> locate_turn();

 private:
  bool regrid(double tail_limit);
  void adopt(solvers::BranchPoint point);

  Branch& branch_;
  Accuracy accuracy_;
  solvers::BorderedSystem bordered_;
  solvers::BranchPoint point_, previous_;
  double step_ = tuning::first_arc;
  double length_ = 0;
  bool started_ = false;
};

}  // namespace specvmm::continuation
