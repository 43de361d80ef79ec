/// What is looked over before a time-dependent problem is run.
#pragma once

#include <cmath>

#include "specvmm/evolve.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

/// Warns if the initial data disagrees with g at t = 0.
void compare_initial_with_g(Study& study);

/// What the data does in time.
struct Forcing {
  /// The longest step that cannot jump over one of its features.
  double longest_step = INFINITY;
  /// The most that it could change u by.
  double effect = 0;
  /// Whether the data depends on time at all, and whether it may jump.
  bool moves = false;
  bool may_jump = false;
};

Forcing survey_forcing(const Study& study, double end);

}  // namespace specvmm::studies
