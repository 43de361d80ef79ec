/// What is looked over before a time-dependent problem is run.
#pragma once

#include "specvmm/evolve.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

/// Warns if the initial data disagrees with g at t = 0.
void compare_initial_with_g(Study& study);

/// The longest step that cannot jump over a feature that the data has in time before `end`.
double longest_safe_step(const Study& study, double end);

}  // namespace specvmm::studies
