#pragma once

#include <optional>
#include "continuation/branch.hpp"

namespace specvmm::continuation {

/// The largest |ε ∂u/∂ε| at the branch's solution, by one linear solve: roughly how far ε has moved u.
std::optional<double> eps_effect(Branch& branch);

/// The same for the value of the released parameter at a turn. `p_scale` is as in solvers::BorderedSystem.
std::optional<double> eps_effect(const Branch& at_turn, solvers::BranchPoint turn, double p_scale);

}  // namespace specvmm::continuation
