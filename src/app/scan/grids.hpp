/// A file for each point of a scan: --grids, with --grid and --fields.
#pragma once

#include <string>

#include "app/output/outputs.hpp"
#include "app/scan/points.hpp"
#include "studies/scan/scan.hpp"

namespace specvmm::app {

class ScanGrids {
 public:
  /// Checks that each point has a path of its own that can be written. Throws InvalidInput.
  ScanGrids(const Request& request, const studies::Scan& scan, const Labels& labels, Report& report);

  /// Does nothing without --grids, or without a solution. Thread-safe. Throws FileError.
  void write(const studies::Scan& scan, const Labels& labels, std::size_t index, const Result& result) const;

 private:
  [[nodiscard]] std::string path(const ScanRequest& scan, const Labels& labels, std::size_t index) const;
  void check_paths(const Request& request, const ScanRequest& scan, const Labels& labels) const;

  GridFiles files_;
  std::string pattern_;
};

}  // namespace specvmm::app
