/// The one definition of every option. The parser, the help, the man page, the keys of case files and
/// Python's keywords all come from it.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace specvmm::app {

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

/// What an option takes, beside the text of the command line.
enum class Type {
  flag,
  word,
  number,
  numbers,
  rows,  ///< of numbers or formulas: the sides of a box, or points
  formula,
  path,
  data,      ///< a path, gridded values or a function
  density,   ///< a formula, or data
  state,     ///< a formula, or a path
  solution,  ///< or its path
  columns,   ///< of numbers, by name; or a path
  table,     ///< the path to write one to; or no value, to have it in the report
};

/// In the order of the enumerators.
inline constexpr std::string_view type_names[] = {"flag",     "word",    "number", "numbers", "rows",
                                                  "formula",  "path",    "data",   "density", "state",
                                                  "solution", "columns", "table"};

enum Trait : unsigned {
  repeatable = 1U << 0,
  named = 1U << 1,      ///< each value is NAME=...
  parameter = 1U << 2,  ///< short for --set NAME=VALUE
  not_in_cases = 1U << 3,
  accumulates = 1U << 4,  ///< its values come after a case's, and do not replace them
};

struct Option {
  Group group;
  std::string_view name;
  Type type;
  /// Empty for a flag.
  std::string_view value_name;
  std::string_view help;
  /// What holds when the option is not given, for the help.
  std::string_view default_text = {};
  unsigned traits = 0;
  /// The values that it can have, if they are few.
  std::vector<std::string> (*choices)() = [] { return std::vector<std::string>(); };

  [[nodiscard]] bool is_flag() const { return type == Type::flag; }
  [[nodiscard]] bool is(Trait trait) const { return (traits & trait) != 0; }
  /// The help, with whether it repeats and its default.
  [[nodiscard]] std::string meaning() const;
};

std::span<const Option> all_options();
/// Null if there is none.
const Option* find_option(std::string_view name);
/// The names of the options that lack the traits in `without`.
std::vector<std::string> option_names(unsigned without = 0);

}  // namespace specvmm::app
