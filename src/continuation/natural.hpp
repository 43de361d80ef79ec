/// Continuation in a parameter itself: long steps, for as long as the branch does not turn.
#pragma once

#include <functional>

#include "continuation/branch.hpp"

namespace specvmm::continuation {

/// Solves at the branch's present state. If it fails, it leaves its unknowns as they were.
using Corrector = std::function<solvers::NewtonReport()>;

struct Stepping {
  /// The first step, in the parameter's coordinate.
  double step = 1;
  /// Whether the end matters, and must be solved accurately enough to rule out that it lies past a turn.
  bool is_final = false;
  /// How often a finer grid may help a path that is stuck.
  int rescues = 2;
  /// If given, it replaces Newton's method, and the grid stays as it is.
  Corrector correct{};
};

/// Moves the branch from its solution to where the parameter has the value `target`, raising the degree where
/// the solution needs it. If it gets stuck, the branch stays at the last solution.
bool continue_to(Branch& branch, const Parameter& parameter, double target, const Stepping& stepping);

/// Tries `at_zero` without viscosity, up to `tries` times, and lowers the viscosity by a step in between.
bool continue_to_zero(Branch& branch, int tries, const Stepping& stepping,
                      const std::function<bool()>& at_zero);

/// Where `correct` fails on a new grid, because the guess from the old one is too rough for a nearly
/// degenerate equation: calls it at a larger viscosity, which smooths the guess, and then all the way back
/// down.
bool correct_from_above(Branch& branch, const Corrector& correct);

}  // namespace specvmm::continuation
