/// What a run has to say. Commands fill it in. The program prints it, and Python makes a result of it.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/formats/description.hpp"

namespace specvmm::app {

/// How a run ends: the JSON field `status`, and the exit code.
struct Outcome {
  std::string_view status;
  int exit_code = 0;
};

namespace outcome {
inline constexpr Outcome converged{"converged", 0};
inline constexpr Outcome system_failure{"failed", 1};
inline constexpr Outcome invalid{"invalid", 2};
inline constexpr Outcome no_solution{"no-solution", 3};
inline constexpr Outcome failed{"failed", 3};
inline constexpr Outcome unresolved{"unresolved", 4};
}  // namespace outcome

inline constexpr std::pair<int, std::string_view> exit_codes[] = {{0, "converged"},
                                                                  {1, "a file or the system failed"},
                                                                  {2, "invalid input"},
                                                                  {3, "no solution, or the solver failed"},
                                                                  {4, "an answer, short of the tolerance"}};

struct Report {
  /// Listings and help have none: no status, and exit code 0.
  Outcome outcome;
  std::string message;
  std::vector<std::string> warnings;
  /// The other JSON fields.
  io::Record fields;
  std::string summary;

  /// What the command found.
  std::optional<Solution> solution;
  /// A transport's other potential.
  std::optional<Solution> inverse;
  std::vector<Snapshot> snapshots;
  Description description;
  /// The branch or the history, by its option's name. It has no rows unless that option was given.
  std::map<std::string, io::Table> tables;

  /// A later call replaces an earlier one.
  void conclude(Outcome ending, std::string cause = "");
  void warn(std::string warning) { warnings.push_back(std::move(warning)); }
  /// Adds a field, or replaces the one of that name.
  void add(io::Member member);
  /// Adds a line to the summary.
  void say(std::string_view line);

  /// All of the JSON fields.
  [[nodiscard]] io::Record record() const;
};

}  // namespace specvmm::app
