#pragma once

#include <optional>
#include <string>

#include "studies/evolve/time_integrator.hpp"

namespace specvmm::studies {

struct RefinedRun {
  std::optional<Run> best{};
  double time_error = INFINITY;
  double space_error = INFINITY;
  /// Why the tolerance was not met.
  std::string obstacle{};
  /// A run with shorter steps or a higher degree that failed.
  std::optional<Run> failed{};
};

/// Runs the problem again with shorter steps and higher degrees, until the differences meet the tolerance.
RefinedRun refine_run(Course& course, const Run& scout);

}  // namespace specvmm::studies
