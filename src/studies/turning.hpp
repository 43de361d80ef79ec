#pragma once

#include <functional>
#include <optional>
#include <string>

#include "solvers/arclength.hpp"
#include "studies/tracker.hpp"

namespace specvmm::studies {

/// A turn of the branch, in the values of the tracker's knob.
struct Turning {
  std::string parameter;
  double value = 0;
  double error = 0;
  /// Whether rising degrees agreed on it. If not, it may be an artefact of the grid.
  bool is_confirmed = false;
  /// Why refinement stopped short of its goal; empty if it did not.
  std::string obstacle;
  /// The resolution at which it could not be found again, if any.
  std::optional<Resolution> lost_at;
  solvers::Turn turn;
};

/// Refines a turn found at the tracker's resolution until its error is below goal(value), or at the degree
/// that the settings fix if `obey_degree`. The tracker is left at the turn.
Turning refine_turn(Tracker& tracker, solvers::Turn turn, double p_scale,
                    const std::function<double(double)>& goal, bool obey_degree);

/// Makes the result say that this turn keeps the branch from the target.
void report_turning(const Turning& turning, const galerkin::State& target, Result& result);

}  // namespace specvmm::studies
