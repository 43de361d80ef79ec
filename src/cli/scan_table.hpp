/// Where a scan's rows go: --out with its journal, --resume and --overwrite, or else standard output.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "cli/scan_plan.hpp"
#include "io/journal.hpp"

namespace specvmm::cli {

/// A row goes to the journal at once. The CSV file is replaced, whole, about once a second.
class ScanTable {
 public:
  /// Claims the file, and recovers the finished rows on --resume. Throws InvalidInput or FileError.
  ScanTable(const Values& values, const ScanPlan& plan);

  /// Empty for standard output.
  [[nodiscard]] const std::string& path() const { return path_; }
  /// One for each point, empty until it is finished.
  [[nodiscard]] const std::vector<std::string>& rows() const { return rows_; }
  [[nodiscard]] std::size_t finished() const { return finished_; }
  [[nodiscard]] std::vector<std::size_t> pending() const;
  [[nodiscard]] bool prints_on_terminal() const;

  void add(std::size_t index, std::string row);
  void save_if_due();
  /// Writes out every finished row.
  void save();
  /// Draws the pictures among the files of --out.
  void draw() const;

 private:
  [[nodiscard]] std::string text() const;
  void claim(const Values& values);
  void open_journal(const std::string& path);
  bool recover();
  void check_table_is_ours() const;
  void start_journal();
  void keep(std::size_t index, std::string row);
  void print_rows(bool past_gaps);

  const ScanPlan& plan_;
  std::string path_;
  std::vector<std::string> pictures_;
  bool prints_ = false;
  std::size_t printed_ = 0;
  std::optional<io::Journal> journal_;
  std::vector<std::string> rows_;
  std::size_t finished_ = 0;
  std::size_t saved_ = 0;
  std::chrono::steady_clock::time_point next_save_;
};

}  // namespace specvmm::cli
