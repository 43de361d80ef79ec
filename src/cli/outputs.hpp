/// The files that a solution goes to: --out, --grid and --fields.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/report.hpp"
#include "cli/values.hpp"
#include "equations/model.hpp"
#include "io/writers.hpp"

namespace specvmm::cli {

/// Made before the solve, so that no work is lost to a bad path.
class Outputs {
 public:
  /// Checks the paths, the grid, the fields and the free space. `exact` may be empty. Throws InvalidInput.
  /// Each file is to hold this many `snapshots`.
  Outputs(const Values& values, const std::vector<Bounds>& box, io::PointFunction exact, Report& report,
          std::size_t snapshots = 1);

  /// Checks the path of a table that is written beside these files. Throws InvalidInput.
  void check_table_beside(const std::string& path, const std::string& option) const;

  /// For a solution of another problem than the one first given, as at a fold.
  void move_to(const std::vector<Bounds>& box, io::PointFunction exact);

  /// Writes the files if there is a solution, and adds the field `files`, after those already `written`.
  /// Throws FileError.
  void write(const std::optional<Solution>& solution, Report& report,
             std::vector<std::string> written = {}) const;
  /// The same for a series, of which each file gets all.
  void write(std::span<const io::Frame> series, Report& report, std::vector<std::string> written) const;

 private:
  void write_each(const std::function<void(const std::string&)>& write_file, const std::string& contents,
                  Report& report, std::vector<std::string> written) const;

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
/// The same for a time-dependent problem, at time t.
io::PointFunction exact_solution(const equations::Model& model, double t);

/// Checks that the path can be written, and returns the file that it stands for. Throws InvalidInput.
std::filesystem::path check_writable(const std::string& path, const std::string& option);
/// The same for a table, whose name must end in .csv.
std::filesystem::path check_table_path(const std::string& path, const std::string& option);

}  // namespace specvmm::cli
