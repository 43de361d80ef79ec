#pragma once

#include "studies/path/starter.hpp"

namespace specvmm::studies {

/// Ways to a solution at ε = 0 that use no fourth-order term, which has no maximum principle. Each takes a
/// new branch at its target, and says whether it is left there at a solution.

/// From the linear starter's solution, by the kind of Newton's method that suits the equation.
bool solve_outright(Branch& branch, const Scales& scales);

/// The same with the flux smoothed over all its slopes at first.
bool solve_from_smoothed(Branch& branch, const Scales& scales);

/// From small data, for which the equation is nearly linear.
bool raise_size(Branch& branch, const Scales& scales);

/// By implicit steps of u_t = F that grow longer.
bool march_in_pseudo_time(Branch& branch, const Scales& scales);

/// About the size of ∇u.
double typical_slope(const Branch& branch);

/// Lowers the smoothing of the flux, by decades, to that of the target.
bool sharpen(Branch& branch, const State& target);

}  // namespace specvmm::studies
