/// Point values of a solution: --probe.
#pragma once

#include <optional>
#include <vector>

#include "app/report.hpp"
#include "app/request.hpp"
#include "geometry/region.hpp"
#include "specvmm/solve.hpp"

namespace specvmm::app {

using Probes = std::vector<std::vector<double>>;

/// Throws InvalidInput for a point that is not in the box, unless the run moves the box.
Probes read_probes(const Request& request, const geometry::Region& region, bool region_moves = false);

/// Empty if the point is outside the solution's box.
std::optional<double> value_at(const Solution& solution, const std::vector<double>& point);
/// A probe's name in a table: "u(0.5 0)".
std::string probe_column(const std::vector<double>& point);

/// Adds the field `probes`, empty if the report has no solution, and a line for each with the digits that
/// `error` allows. A probe outside the solution's box has null values, and a warning. For a map, the lines
/// give the gradient.
void report_probes(Report& report, const Probes& probes, const Result& result, bool is_map = false);

}  // namespace specvmm::app
