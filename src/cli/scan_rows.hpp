/// The rows of a scan's table. A row is held as its cells joined by tabs, which suits journals and messages.
#pragma once

#include <string>
#include <string_view>

#include "cli/probes.hpp"
#include "cli/report.hpp"
#include "io/table.hpp"
#include "studies/scan.hpp"

namespace specvmm::cli {

class RowFormat {
 public:
  /// Throws InvalidInput if a varied name is also that of a result.
  RowFormat(const studies::Scan& scan, Probes probes);

  [[nodiscard]] const io::Cells& header() const { return header_; }
  [[nodiscard]] std::string row(std::span<const double> point, const studies::PointResult& result) const;
  /// The row as a JSON object, with the columns' names.
  [[nodiscard]] Record record(std::string_view row) const;
  [[nodiscard]] std::string cell(std::string_view row, std::string_view column) const;

 private:
  Probes probes_;
  bool has_exact_;
  io::Cells header_;
};

io::Cells cells_of(std::string_view row);
/// The text with spaces for tabs, line ends and other control characters.
std::string one_line(std::string text);

}  // namespace specvmm::cli
