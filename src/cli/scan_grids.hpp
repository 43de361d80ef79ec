/// A file for each point of a scan: --grids, with --grid and --fields.
#pragma once

#include <string>

#include "cli/report.hpp"
#include "cli/values.hpp"
#include "studies/scan.hpp"

namespace specvmm::cli {

class ScanGrids {
 public:
  /// Checks that each point has a path of its own that can be written. `problem` is that of any valid point.
  /// Throws InvalidInput.
  ScanGrids(const Values& values, const studies::ScanPoints& points, const Problem& problem, Report& report);

  /// Does nothing without --grids, or without a solution. Thread-safe. Throws FileError.
  void write(const studies::Scan& scan, std::size_t index, const Result& result) const;

 private:
  [[nodiscard]] std::string path(const studies::ScanPoints& points, std::size_t index) const;
  void check_paths(const studies::ScanPoints& points) const;

  const Values* values_;
  const std::string* pattern_;
};

}  // namespace specvmm::cli
