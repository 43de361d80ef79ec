/// A report as the program prints it.
#pragma once

#include <string>

#include "app/report.hpp"

namespace specvmm::cli {

/// One line. A number that is not finite is null, and bytes that are not UTF-8 become U+FFFD.
std::string json_text(const app::Report& report);

/// The warnings and the message, as lines for standard error.
std::string diagnostics(const app::Report& report);

}  // namespace specvmm::cli
