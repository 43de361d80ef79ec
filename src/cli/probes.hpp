/// Point values of a solution: --probe.
#pragma once

#include <optional>
#include <vector>

#include "cli/report.hpp"
#include "cli/values.hpp"
#include "specvmm/solution.hpp"

namespace specvmm::cli {

using Probes = std::vector<std::vector<double>>;

/// Throws InvalidInput for a point that is not in the box.
Probes read_probes(const Values& values, const std::vector<Bounds>& box);

/// Adds the field `probes`, empty without a solution, and a line for each with the digits that `error`
/// allows.
void report_probes(Report& report, const Probes& probes, const std::optional<Solution>& solution,
                   double error);

}  // namespace specvmm::cli
