#pragma once

#include "cli/commands.hpp"

namespace specvmm::cli {

/// A command's usage, options and examples. `overview` adds the list of commands.
void report_help(Report& report, const Command& command, bool overview);

void report_version(Report& report);

}  // namespace specvmm::cli
