/// Tables of text in CSV files.
#pragma once

#include <string>
#include <vector>

namespace specvmm::io {

using Cells = std::vector<std::string>;

/// One row with its line end. Cells are quoted where they need it, text that a spreadsheet would run as a
/// formula gets an apostrophe in front, and bytes that are not UTF-8 are replaced.
std::string csv_line(const Cells& cells);

}  // namespace specvmm::io
