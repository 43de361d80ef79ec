#pragma once

#include <functional>
#include "continuation/turn_refinement.hpp"

namespace specvmm::continuation {

/// At ε = 0 a branch can end without turning, where the solution's slope at the boundary becomes infinite.
/// Each graded grid has a last solution, and those converge on the end as the degree rises.
///
/// From a solution short of the end, which lies in this `direction` of p. The rest is as for refine_turn. The
/// end is confirmed only if the slope grows with the degree, so that a mere failure of Newton's method is
/// not.
Turning refine_end(Branch& branch, double direction, double p_scale,
                   const std::function<double(double)>& goal, bool obeys_degree);

}  // namespace specvmm::continuation
