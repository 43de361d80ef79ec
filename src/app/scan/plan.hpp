/// Everything that a scan's options say about its points and their rows.
#pragma once

#include <chrono>
#include <map>
#include <string>

#include "app/scan/grids.hpp"
#include "app/scan/rows.hpp"
#include "studies/scan/schedule.hpp"

namespace specvmm::app {

/// What a scan's rows depend on, by name. Scans with equal fingerprints have the same table.
using Fingerprint = std::map<std::string, std::string>;

struct ScanPlan {
  studies::Scan scan;
  Labels labels;
  RowFormat format;
  ScanGrids grids;
  Fingerprint fingerprint;
  std::chrono::steady_clock::time_point start;

  /// What each point's own thread does once it is solved.
  [[nodiscard]] studies::PointTask task() const {
    return [this](const studies::FinishedPoint& point) { grids.write(scan, labels, point.index, point.row); };
  }
  [[nodiscard]] std::string row(const studies::FinishedPoint& point) const {
    return format.row(scan.points[point.index], point.row,
                      labels.names.empty() ? io::Cells() : labels.rows[point.index]);
  }
};

/// The problem, without what is varied.
io::Texts fixed_problem(const studies::Scan& scan);

/// Throws InvalidInput for whatever is wrong at all points. The processes are as in studies::Scan.
ScanPlan read_plan(const Request& request, Report& report, int processes = 1, int local_processes = 1);

}  // namespace specvmm::app
