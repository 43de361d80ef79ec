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
  /// Each file is to hold this many `snapshots`; with none, it holds one solution.
  Outputs(const Values& values, const std::vector<Bounds>& box, io::PointFunction exact, Report& report,
          std::size_t snapshots = 0);

  /// Checks the path of a table that is written or drawn beside these files. Throws InvalidInput.
  void check_table_beside(const std::string& path, const std::string& option) const;
  /// Writes CSV text to such a path, or draws it there. Throws FileError.
  void write_table(const std::string& path, const std::string& table) const;

  /// Sets what the files and the pictures' titles say of the problem and the result.
  void describe(io::Description description);

  [[nodiscard]] bool has_pictures() const;
  /// Makes the pictures show this CSV text, and not the solution.
  void show_in_pictures(std::string table) { pictured_table_ = std::move(table); }

  /// For a solution of another problem than the one first given, as at a fold.
  void move_to(const std::vector<Bounds>& box, io::PointFunction exact);

  /// Writes the files if there is a solution, and adds the field `files`, after those already `written`.
  /// Throws FileError.
  void write(const std::optional<Solution>& solution, Report& report,
             std::vector<std::string> written = {}) const;
  /// The same for a series, of which each file gets all. A saved solution also gets the last state.
  void write(std::span<const io::Frame> series, const std::optional<Solution>& last_state, Report& report,
             std::vector<std::string> written = {}) const;

 private:
  /// `write_file` is empty if there is no solution.
  void write_each(const std::function<void(const std::string&)>& write_file, const std::string& contents,
                  Report& report, std::vector<std::string> written) const;

  std::vector<std::string> paths_;
  std::vector<int> counts_;
  io::Sampling sampling_;
  std::string pictured_table_;
};

/// Puts the map's columns before those of --fields.
Values with_map_fields(const Values& values);

/// --grid and --fields. Throws InvalidInput.
io::Sampling read_sampling(const Values& values, const std::vector<Bounds>& box, io::PointFunction exact);

/// Checks that the extension names a format, and that a picture can be drawn. Throws InvalidInput.
void check_format(const std::string& path, const std::string& option);

/// Writes a file or draws a picture. Throws FileError.
void write_solution(const std::string& path, const Solution& solution, const io::Sampling& sampling);

/// The problem's exact solution, or an empty function.
io::PointFunction exact_solution(const Problem& problem);
/// The same for a model, at time t if it depends on time.
io::PointFunction exact_solution(const equations::Model& model, std::optional<double> t);

/// Checks that the path can be written, and returns the file that it stands for. Throws InvalidInput.
std::filesystem::path check_writable(const std::string& path, const std::string& option);
/// The same for a table, whose name must be that of a CSV file or a picture.
std::filesystem::path check_table_path(const std::string& path, const std::string& option);

}  // namespace specvmm::cli
