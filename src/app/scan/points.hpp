/// The points of a scan: --vary and --table.
#pragma once

#include "app/request.hpp"
#include "specvmm/scan.hpp"

namespace specvmm::app {

/// At least one point, and at most a million. Throws InvalidInput.
ScanRequest read_points(const Request& request);

}  // namespace specvmm::app
