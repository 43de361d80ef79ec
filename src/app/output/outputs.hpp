/// The files that a solution goes to: --out, --grid and --fields, and the table of --branch or --history.
#pragma once

#include <string>
#include <vector>

#include "app/report.hpp"
#include "app/request.hpp"
#include "io/formats/writers.hpp"

namespace specvmm::app {

/// --grid, --grid-type and --fields.
class GridFiles {
 public:
  /// The columns of a map come before those of --fields. Throws InvalidInput.
  GridFiles(const Request& request, std::size_t dimension, bool has_exact, bool is_map = false);

  [[nodiscard]] const std::vector<int>& counts() const { return counts_; }
  /// Pictures and VTK's structured grids are always fitted. Throws InvalidInput if the file's grid cannot be.
  [[nodiscard]] io::Sampling sampling(const std::string& path,
                                      const std::shared_ptr<const geometry::Region>& region,
                                      io::Exact exact = {}) const;
  /// Writes a file or draws a picture. Thread-safe. Throws FileError.
  void write(const std::string& path, const Saved& saved, const io::Exact& exact) const;

 private:
  std::vector<int> counts_;
  std::vector<std::string> fields_;
  bool is_fitted_;
};

/// What a command has for its files.
struct Contents {
  bool has_exact = false;
  bool is_map = false;
  /// With none, each file holds one solution.
  std::size_t snapshots = 0;
  /// The option that writes a table, if there is one.
  std::string table = {};
  /// The snapshots that are taken for an animation alone.
  std::size_t frames = 0;
};

/// Made before the solve, so that no work is lost to a bad path.
class Outputs {
 public:
  /// Checks the paths, the grid, the fields and the free space. Throws InvalidInput.
  Outputs(const Request& request, const std::shared_ptr<const geometry::Region>& region,
          const Contents& contents, Report& report);

  /// For a table that the pictures of --out show in place of the solution: whether anything needs it.
  [[nodiscard]] bool needs_table() const;

  /// Puts the table in the report and in its file, if its option was given. `rows` is what the summary calls
  /// them. Throws FileError.
  void write_table(Report& report, const io::Table& table, std::string_view rows, bool is_pictured);
  /// What an animation shows, where the other files hold one solution.
  void use_frames(std::optional<Saved> frames) { frames_ = std::move(frames); }
  /// Writes the report's solution, if it has one, and adds the field `files`. Throws FileError.
  void write(Report& report, const io::Exact& exact);
  /// The same for what is given.
  void write(Report& report, const std::optional<Saved>& saved, const io::Exact& exact);

 private:
  void record(Report& report, const std::string& path, const std::string& note);

  GridFiles grids_;
  std::vector<std::string> paths_;
  std::string table_option_;
  /// Null unless the table is asked for.
  const Value* table_;
  std::string pictured_table_;
  std::optional<Saved> frames_;
  std::vector<std::string> written_;
};

/// Empty if the problem has none. Throws InvalidInput.
io::Exact exact_solution(const Problem& problem, bool depends_on_time = false);
/// That of a saved solution, if --fields needs it. Throws InvalidInput.
io::Exact exact_solution(const Request& request, const Saved& saved);

/// Warns of --grid and --fields, unless the option for the files that they shape is given.
void check_grid_has_files(const Request& request, std::string_view option, Report& report);

/// Checks that the extension names a format, and that a picture can be drawn. Throws InvalidInput.
void check_format(const std::string& path, const std::string& option, std::size_t snapshots = 0);

/// Checks that the path can be written, and returns the file that it stands for. Throws InvalidInput.
std::filesystem::path check_writable(const std::string& path, const std::string& option);
/// The same for a table, whose name must be that of a CSV file or a picture.
std::filesystem::path check_table_path(const std::string& path, const std::string& option);

}  // namespace specvmm::app
