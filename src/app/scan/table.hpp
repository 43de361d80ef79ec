/// Where a scan's rows go: --out with its journal, --resume and --overwrite, or else a printer.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "app/scan/plan.hpp"
#include "io/formats/description.hpp"
#include "io/text/journal.hpp"

namespace specvmm::app {

/// A row goes to the journal at once. The CSV file is replaced, whole, about once a second.
class ScanTable {
 public:
  using Printer = std::function<void(const std::string& line)>;

  /// Claims the file, and recovers the finished rows on --resume. Without a file, the lines of CSV go to
  /// `print`, if there is one. Throws InvalidInput or FileError.
  ScanTable(const Request& request, const ScanPlan& plan, Printer print = {});

  /// Empty without --out.
  [[nodiscard]] const std::string& path() const { return path_; }
  /// One for each point, empty until it is finished.
  [[nodiscard]] const std::vector<std::string>& rows() const { return rows_; }
  [[nodiscard]] std::size_t finished() const { return finished_; }
  /// How many of those were finished before this run.
  [[nodiscard]] std::size_t resumed() const { return resumed_; }
  [[nodiscard]] bool prints() const { return print_ != nullptr; }
  /// For a scan that ends early: how many rows there are, and how to carry on.
  [[nodiscard]] std::string kept_rows() const;

  /// Solves the points that have no row, and saves the table however that ends. `poll` is called several
  /// times a second. It may give runs of the queue to `other_jobs` in other processes, and add their rows.
  void fill(int other_jobs, const std::function<void(studies::RunQueue&)>& poll);
  void add(std::size_t index, std::string row);
  /// Writes out every finished row.
  void save();
  /// Draws the pictures among the files of --out.
  void draw(const Description& description) const;

 private:
  [[nodiscard]] std::string text() const;
  void claim(const Request& request);
  void open_journal(const std::string& path);
  bool recover();
  void check_table_is_ours() const;
  void start_journal();
  void keep(std::size_t index, std::string row);
  void try_to_save();
  void print_rows(bool past_gaps);

  const ScanPlan& plan_;
  std::string path_;
  std::vector<std::string> pictures_;
  Printer print_;
  std::size_t printed_ = 0;
  std::optional<io::Journal> journal_;
  std::vector<std::string> rows_;
  std::size_t finished_ = 0;
  std::size_t resumed_ = 0;
  std::size_t saved_ = 0;
  std::chrono::steady_clock::time_point next_save_;
};

/// Draws the pictures of a table that is full, and reports on it.
void report_scan(const Request& request, const ScanPlan& plan, const ScanTable& table, int other_jobs,
                 Report& report);

}  // namespace specvmm::app
