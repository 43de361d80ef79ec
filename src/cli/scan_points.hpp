/// The points of a scan: --vary and --table.
#pragma once

#include "cli/values.hpp"
#include "studies/scan.hpp"

namespace specvmm::cli {

/// At least one point, and at most a million. Throws InvalidInput.
studies::ScanPoints read_points(const Values& values);

}  // namespace specvmm::cli
