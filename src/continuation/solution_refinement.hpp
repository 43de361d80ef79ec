/// Raising the degree of a branch's solution.
#pragma once

#include "continuation/branch.hpp"
#include "refinement/refine.hpp"

namespace specvmm::continuation {

/// Solves accurately on a new grid, from the guess that the last one gave. `tolerance` is relative.
solvers::NewtonReport solve_level(Branch& branch, double tolerance);

/// The error that rounding and the data leave in a solution, however well Newton's method converged.
double noise_of(const galerkin::Discretisation& system, const Field& solution);

/// As Discretisation::unseen, allowing for an equation without a maximum principle.
data::Unseen unseen_in(Branch& branch, const Field& solution);

/// As Discretisation::imbalance.
struct Imbalance {
  double value = 0;
  /// What the changes between degrees leave in doubt.
  double error = 0;
  /// The imbalance that would change u by 1 if it were a source.
  double unit = 0;
};

/// Imbalance::unit at the last Jacobian.
double unit_imbalance(Branch& branch);

struct RefinedSolution : refinement::Refined {
  /// None if even the first resolution could not be solved accurately.
  std::optional<Field> field{};
  std::optional<Imbalance> imbalance{};
};

/// Until the error is below `tolerance` times the solution's range. `at_level` is called with the branch at
/// each solution that is kept.
RefinedSolution refine_solution(Branch& branch, double tolerance, refinement::RefineOptions options = {},
                                const std::function<void()>& at_level = {});

}  // namespace specvmm::continuation
