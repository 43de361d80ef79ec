/// The rows of a scan's table. A row is held as its cells joined by tabs, which suits journals and messages.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "app/output/probes.hpp"
#include "app/report.hpp"
#include "io/text/rows.hpp"
#include "studies/scan/scan.hpp"

namespace specvmm::app {

class RowFormat {
 public:
  /// Labels come last, with "table_" before a name that is taken. Throws InvalidInput if a varied name is
  /// also that of a result.
  RowFormat(const studies::Scan& scan, Probes probes, const io::Cells& labels);

  [[nodiscard]] const io::Cells& header() const { return header_; }
  [[nodiscard]] std::string row(std::span<const double> point, const ScanRow& result,
                                const io::Cells& labels) const;
  /// The row as a JSON object, with the columns' names.
  [[nodiscard]] io::Record record(std::string_view row) const;
  [[nodiscard]] std::string cell(std::string_view row, std::string_view column) const;

 private:
  Probes probes_;
  bool has_exact_;
  bool has_sides_;
  io::Cells header_;
  std::size_t first_label_ = 0;
};

io::Cells cells_of(std::string_view row);
/// The text with spaces for tabs, line ends and other control characters.
std::string one_line(std::string text);

}  // namespace specvmm::app
