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

  /// For a solution of another problem than the one first given, as at a fold.
  void move_to(const std::vector<Bounds>& box, io::PointFunction exact);

  /// Writes the files if there is a solution, and adds the field `files`, after those already `written`.
  /// Throws FileError.
  void write(const std::optional<Solution>& solution, Report& report,
             std::vector<std::string> written = {}) const;

 private:
  std::vector<std::string> paths_;
  std::vector<int> counts_;
  io::Sampling sampling_;
};

/// --grid and --fields. Throws InvalidInput.
io::Sampling read_sampling(const Values& values, const std::vector<Bounds>& box, io::PointFunction exact);

/// Throws FileError.
void write_solution(const std::string& path, const Solution& solution, const io::Sampling& sampling);

/// The problem's exact solution, or an empty function.
io::PointFunction exact_solution(const Problem& problem);

/// Checks that the path can be written, and returns the file that it stands for. Throws InvalidInput.
std::filesystem::path check_writable(const std::string& path, const std::string& option);
/// The same for a table, whose name must end in .csv.
std::filesystem::path check_table_path(const std::string& path, const std::string& option);

}  // namespace specvmm::cli
