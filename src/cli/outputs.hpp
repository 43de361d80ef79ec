/// The files that a solution goes to: --out, --grid and --fields.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/report.hpp"
#include "cli/values.hpp"
#include "io/writers.hpp"

namespace specvmm::cli {

/// Made before the solve, so that no work is lost to a bad path.
class Outputs {
 public:
  /// Checks the paths, the grid, the fields and the free space. `exact` may be empty. Throws InvalidInput.
  Outputs(const Values& values, const std::vector<Bounds>& box, io::PointFunction exact, Report& report);

  /// Writes the files if there is a solution, and adds the field `files`. Throws FileError.
  void write(const std::optional<Solution>& solution, Report& report) const;

 private:
  std::vector<std::string> paths_;
  std::vector<int> counts_;
  io::Sampling sampling_;
};

/// The problem's exact solution, or an empty function.
io::PointFunction exact_solution(const Problem& problem);

/// Checks that the path can be written, and returns the file that it stands for. Throws InvalidInput.
std::filesystem::path check_writable(const std::string& path, const std::string& option);

}  // namespace specvmm::cli
