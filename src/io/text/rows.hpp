/// Text as rows of cells, written and read.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace specvmm::io {

using Cells = std::vector<std::string>;

/// One row with its line end. Cells are quoted where they need it, text that a spreadsheet would run as a
/// formula gets an apostrophe in front, and bytes that are not UTF-8 are replaced.
std::string csv_line(const Cells& cells);

/// The separators that tables may have, the least ambiguous first. A space stands for any run of blanks.
inline constexpr std::string_view separators = "\t;|, ";

struct Row {
  /// From 1.
  std::size_t line = 0;
  /// Without quotes and surrounding blanks. The last is not empty.
  Cells cells;
  /// It opens with #, % or //, which its first cell leaves out.
  bool is_comment = false;
  /// A quote runs on to the end of the text.
  bool is_unclosed = false;
};

/// Reads decoded text, which must outlive it. With the separator "\n", each line is one cell.
class RowReader {
 public:
  RowReader(std::string_view text, char separator) : text_(text), separator_(separator) {}

  /// Gives the next row that is not blank, or returns false.
  bool next(Row& row);

 private:
  void read_row(Row& row);
  void read_cell(Row& row);
  void skip_blanks();

  std::string_view text_;
  char separator_;
  std::size_t line_ = 1;
};

}  // namespace specvmm::io
