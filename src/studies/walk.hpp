/// Continuation in the tracker's knob itself: long steps, for as long as the branch does not turn.
#pragma once

#include <functional>

#include "studies/tracker.hpp"

namespace specvmm::studies {

/// A path stays resolved to this tail, for Newton's method finds wrong solutions from an unresolved one.
inline constexpr double resolved_tail = 3e-4;
/// A step that ends above this tail has probably jumped to a solution that only the grid has.
inline constexpr double suspect_tail = 5 * resolved_tail;

/// Newton's settings for points that are only on the way.
inline constexpr solvers::NewtonOptions on_the_way{1e-4, 10, 0.25, 0.1, 250};

/// A finer resolution if the solution's tail is above `limit`, relative to its range, and paths may go finer.
std::optional<Resolution> finer_for_path(const Tracker& tracker, double limit);

/// Moves the tracker from its solution to p = `target`, first trying a step of length `step`, and raising the
/// degree where the solution needs it. If it gets stuck, the tracker stays at the last solution.
/// Just past a turn Newton's method still gets near a zero residual, so an end that matters needs a tight
/// `end_tolerance`.
bool walk(Tracker& tracker, double target, double step, double end_tolerance = on_the_way.tolerance);

/// Where `correct` fails on a new grid, because the guess from the old one is too rough for a nearly
/// degenerate equation: calls it at a larger viscosity, which smooths the guess, and then all the way back
/// down. `correct` must leave its unknowns as they were when it fails.
bool correct_from_above(Tracker& tracker, const std::function<bool()>& correct);

}  // namespace specvmm::studies
