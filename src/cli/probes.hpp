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

/// For a box that is not known yet.
Probes read_free_probes(const Values& values, std::size_t dimension);

/// Empty if the point is outside the solution's box.
std::optional<double> value_at(const Solution& solution, const std::vector<double>& point);
/// A probe's name in a table: "u(0.5 0)".
std::string probe_column(const std::vector<double>& point);

/// Adds the field `probes`, empty without a solution, and a line for each with the digits that `error`
/// allows. A probe outside the solution's box has null values, and a warning. For a map, the lines give the
/// gradient.
void report_probes(Report& report, const Probes& probes, const std::optional<Solution>& solution,
                   double error, bool is_map = false);

}  // namespace specvmm::cli
