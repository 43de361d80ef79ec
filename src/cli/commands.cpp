#include "cli/commands.hpp"

#include <fmt/core.h>

namespace specvmm::cli {

const Command& default_command(const Values& values) {
  const bool evolves = std::ranges::any_of(all_options(), [&](const Option& option) {
    return option.group == Group::evolution && values.has(option.name);
  });
  return *std::ranges::find(all_commands(), evolves ? "evolve" : "solve", &Command::name);
}

void check_fits_case(const Command& command, const Values& values) {
  if (command.takes(Group::evolution) || !default_command(values).takes(Group::evolution)) return;
  throw InvalidInput(
      "case",
      fmt::format("this case is time-dependent, so '{}' cannot run it. Use 'specvmm evolve --case {}'.",
                  command.name, *values.find("case")));
}

}  // namespace specvmm::cli
