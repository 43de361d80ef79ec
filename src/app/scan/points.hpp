/// The points of a scan: --vary and --table.
#pragma once

#include "app/report.hpp"
#include "app/request.hpp"
#include "io/text/rows.hpp"
#include "specvmm/scan.hpp"

namespace specvmm::app {

/// The columns of a table that are not parameters. They are copied to the rows of results.
struct Labels {
  io::Cells names;
  /// For each point, a cell for each name. Without names there are none.
  std::vector<io::Cells> rows;
};

struct ScanPoints {
  ScanRequest request;
  Labels labels = {};
};

/// At least one point, and at most a million. Throws InvalidInput.
ScanPoints read_points(const Request& request, Report& report);

}  // namespace specvmm::app
