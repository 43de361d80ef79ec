#pragma once

#include <optional>

#include "solvers/arclength.hpp"
#include "studies/tracker.hpp"

namespace specvmm::studies {

/// Follows the branch through the tracker's solution by arclength, in the tracker's knob, so that it can pass
/// turns. The tracker is kept at the newest point, and the degree rises where the solution needs it.
class Trace {
 public:
  /// The spectral tail that the solutions are kept under, and their Newton tolerance.
  struct Accuracy {
    double tail;
    double tolerance;
  };

  /// From a point of the tracker's with a direction.
  Trace(Tracker& tracker, solvers::BranchPoint start, double p_scale, Accuracy accuracy);
  /// `direction` is the sign of the first dp. `p_scale` is the change in p that counts as a distance of 1.
  Trace(Tracker& tracker, double direction, double p_scale);

  void set_scale(double p_scale) { arclength_.set_scale(p_scale); }
  /// The distance covered.
  [[nodiscard]] double length() const { return length_; }

  /// One step, of at most `longest`. False if the branch cannot be followed further.
  bool advance(double longest = 0.5);
  [[nodiscard]] const solvers::BranchPoint& point() const { return point_; }
  /// Whether dp changed sign in the last step.
  [[nodiscard]] bool turned() const { return previous_.dp * point_.dp < 0; }

  /// After a step that passed p = target: solves there.
  bool settle(double target);
  /// After a step that turned: the turn at the present resolution.
  std::optional<solvers::Turn> locate_turn();

 private:
  bool refine(double tail_limit);
  void adopt(solvers::BranchPoint point);

  Tracker& tracker_;
  Accuracy accuracy_;
  solvers::Arclength arclength_;
  solvers::BranchPoint point_, previous_;
  double step_ = 0.1;
  double length_ = 0;
  bool started_ = false;
};

}  // namespace specvmm::studies
