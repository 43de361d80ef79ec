/// Raising the degree at a turn of a branch.
#pragma once

#include <functional>
#include <string>

#include "continuation/branch.hpp"
#include "refinement/refine.hpp"

namespace specvmm::continuation {

/// Solves for a turn on the branch's grid from a nearby one, whose kind it must have. The branch is left
/// there. `tolerance` is on p, and `p_scale` as in solvers::BorderedSystem.
std::optional<solvers::Turn> relocate_turn(Branch& branch, solvers::Turn near, double p_scale,
                                           double tolerance);

/// Brings a point back onto the curve, across its direction, and leaves the branch there.
solvers::NewtonReport correct_across(Branch& branch, solvers::BranchPoint& point, double p_scale,
                                     const solvers::NewtonOptions& options);

/// A turn, in the values of the released parameter.
struct Turning : refinement::Refined {
  std::string parameter{};
  double value = 0;
  /// Whether rising degrees agreed on it. If not, it may be an artefact of the grid.
  bool is_confirmed = false;
  solvers::Turn turn{};
  /// How far the branch was followed beyond it, if it was.
  std::optional<double> followed_to{};
  /// Whether the branch ends there without turning. The turn then has no direction.
  bool is_end = false;
};

/// Refines a turn found on the branch's grid until its error is below goal(value). The branch is left at it.
Turning refine_turn(Branch& branch, const solvers::Turn& turn, double p_scale,
                    const std::function<double(double)>& goal, bool obeys_degree);

}  // namespace specvmm::continuation
