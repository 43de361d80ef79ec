/// Whether a file is a scan's own table, perhaps as a spreadsheet has saved it again.
#pragma once

#include <string>
#include <vector>

#include "io/text/rows.hpp"

namespace specvmm::app {

/// True if the file is empty or missing, or has the header and the journal's rows, apart from any whose
/// records were damaged. `rows` has an entry for each point, which is empty if the journal lacks it. The file
/// may have another encoding, separator or order, a title, and numbers with fewer digits.
bool is_table_of(const std::string& path, const io::Cells& header, const std::vector<std::string>& rows);

}  // namespace specvmm::app
