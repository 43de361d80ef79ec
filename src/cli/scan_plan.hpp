/// Everything that a scan's options say about its points and their rows.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "cli/scan_grids.hpp"
#include "cli/scan_rows.hpp"
#include "io/description.hpp"

namespace specvmm::cli {

/// What a scan's rows depend on, by name. Scans with equal fingerprints have the same table.
using Fingerprint = std::map<std::string, std::string>;

struct ScanPlan {
  studies::Scan scan;
  RowFormat format;
  ScanGrids grids;
  Fingerprint fingerprint;

  /// Writes the point's grid if that is wanted, and returns its row. Thread-safe.
  [[nodiscard]] std::string finish_point(std::size_t index, const studies::PointResult& result) const;
};

/// The problem, without what is varied.
io::Texts fixed_problem(const studies::Scan& scan);

/// Throws InvalidInput for whatever is wrong at all points. The plan refers to `values`.
ScanPlan read_plan(const Values& values, Report& report);

}  // namespace specvmm::cli
