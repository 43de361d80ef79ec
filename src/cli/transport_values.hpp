#pragma once

#include <string>

#include "cli/report.hpp"
#include "cli/values.hpp"
#include "specvmm/transport.hpp"

namespace specvmm::cli {

/// Whether a density's text names a data file, and is no formula.
bool is_data_path(const std::string& text);

/// Reads the data files too. Throws InvalidInput or FileError.
Transport read_transport(const Values& values, Report& report);

}  // namespace specvmm::cli
