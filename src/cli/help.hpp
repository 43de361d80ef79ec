#pragma once

#include "app/commands.hpp"

namespace specvmm::cli {

/// A command's usage, options and examples. `overview` adds the list of commands.
void report_help(app::Report& report, const app::Command& command, bool overview);

void report_version(app::Report& report);

}  // namespace specvmm::cli
