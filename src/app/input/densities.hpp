#pragma once

#include "app/report.hpp"
#include "app/request.hpp"
#include "specvmm/transport.hpp"

namespace specvmm::app {

/// Whether a density is gridded values or the path of their file, and no formula.
bool is_data(const Value& density);

/// Reads the data files too. Throws InvalidInput or FileError.
Transport read_transport(const Request& request, Report& report);

}  // namespace specvmm::app
