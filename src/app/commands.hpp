/// The table of commands. Each lives in its own file in commands/.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "app/options.hpp"
#include "app/report.hpp"
#include "app/request.hpp"
#include "base/shared_state.hpp"

namespace specvmm::app {

struct Command {
  std::string_view name;
  /// How the help shows the one word that may follow the name; empty if none may.
  std::string_view operand;
  std::string_view summary;
  std::vector<Group> groups;
  std::vector<std::string_view> examples;
  /// Fills in the report, or throws. The request's case must have been applied.
  void (*run)(const Request&, Report&);

  [[nodiscard]] bool takes(Group group) const { return std::ranges::count(groups, group) > 0; }
};

Command solve_command();
Command fold_command();
Command scan_command();
Command evolve_command();
Command limit_command();
Command transport_command();
Command sample_command();
Command cases_command();

inline const std::vector<Command>& all_commands() {
  return made_once([] {
    return std::vector{solve_command(), fold_command(),      scan_command(),   evolve_command(),
                       limit_command(), transport_command(), sample_command(), cases_command()};
  });
}

/// The command that runs when none is named: evolve or transport if any of its own options is given, and
/// otherwise solve.
const Command& default_command(const Request& request);
/// Throws InvalidInput if the case, once applied, is time-dependent and the command is not.
void check_fits_case(const Command& command, const Request& request);

}  // namespace specvmm::app
