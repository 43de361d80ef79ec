#pragma once

#include "cli/commands.hpp"

namespace specvmm::cli {

inline constexpr std::pair<int, std::string_view> exit_codes[] = {{0, "converged"},
                                                                  {1, "a file or the system failed"},
                                                                  {2, "invalid input"},
                                                                  {3, "no solution, or the solver failed"},
                                                                  {4, "an answer, short of the tolerance"}};

/// A command's usage, options and examples. `overview` adds the list of commands.
void report_help(Report& report, const Command& command, bool overview);

/// An option's help, with whether it repeats and its default.
std::string meaning(const Option& option);

void report_version(Report& report);

}  // namespace specvmm::cli
