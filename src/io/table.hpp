/// Tables of text in CSV files.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace specvmm::io {

using Cells = std::vector<std::string>;

/// Calls `visit` with the cells of each row that is not blank, the header first. Every
/// row has as many cells as the header. Accepts a byte-order mark, CRLF, and quotes around a cell. Throws
/// InvalidInput for `option`, with the file and the line; an InvalidInput from `visit` gains them too.
void read_table(const std::string& path, const std::string& option,
                const std::function<void(const Cells&)>& visit);

/// One row with its line end. Cells are quoted where they need it, and text that a spreadsheet would run as a
/// formula gets an apostrophe in front.
std::string csv_line(const Cells& cells);

}  // namespace specvmm::io
