#include "app/commands.hpp"

#include <fmt/format.h>

namespace specvmm::app {

namespace {

const Option* given_option(const Request& request, Group group) {
  const auto found = std::ranges::find_if(
      all_options(), [&](const Option& option) { return option.group == group && request.has(option.name); });
  return found == all_options().end() ? nullptr : &*found;
}

}  // namespace

const Command& default_command(const Request& request) {
  const char* name = given_option(request, Group::evolution) != nullptr   ? "evolve"
                     : given_option(request, Group::transport) != nullptr ? "transport"
                                                                          : "solve";
  return *std::ranges::find(all_commands(), name, &Command::name);
}

void check_fits_case(const Command& command, const Request& request) {
  for (const auto& [group, kind] : {std::pair{Group::evolution, "is time-dependent"},
                                    {Group::transport, "is a transport"},
                                    {Group::problem, "has an equation"}}) {
    const Option* option = command.takes(group) ? nullptr : given_option(request, group);
    if (option == nullptr) continue;
    const std::string_view other = default_command(request).name;
    if (other == command.name)
      throw InvalidInput(std::string(option->name), fmt::format("is not an option of '{}'", command.name));
    throw InvalidInput("case", fmt::format("this case {}, so '{}' cannot run it. Use 'specvmm {} --case {}'.",
                                           kind, command.name, other, request.text("case")));
  }
}

}  // namespace specvmm::app
