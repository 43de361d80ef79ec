/// The one definition of every option. The parser, the help and the keys of case files all come from it.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace specvmm::cli {

/// Options that go together. A command takes whole groups, and the help has a section for each.
enum class Group {
  setting,
  problem,
  method,
  start,
  results,
  fold,
  of_fold,
  search,
  scan,
  evolution,
  limit,
  history,
  transport,
  general
};

std::string_view title(Group group);

enum Trait : unsigned {
  repeatable = 1U << 0,
  list = 1U << 1,       ///< the value is a list with commas, which a case may give as an array
  parameter = 1U << 2,  ///< short for --set NAME=VALUE
  not_in_cases = 1U << 3,
};

struct Option {
  Group group;
  std::string_view name;
  /// Empty for a flag.
  std::string_view value_name;
  std::string_view help;
  /// What holds when the option is not given, for the help.
  std::string_view default_text = {};
  unsigned traits = 0;

  [[nodiscard]] bool is_flag() const { return value_name.empty(); }
  [[nodiscard]] bool is(Trait trait) const { return (traits & trait) != 0; }
};

std::span<const Option> all_options();
/// Null if there is none.
const Option* find_option(std::string_view name);
/// The names, each after `prefix`, of the options that lack the traits in `without`.
std::vector<std::string> option_names(std::string_view prefix, unsigned without = 0);

}  // namespace specvmm::cli
