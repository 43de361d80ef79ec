#include "cli/help.hpp"

#include <fmt/format.h>
#include "spectral/kernels/axis_operator.hpp"

namespace specvmm::cli {
namespace {

using namespace app;

constexpr std::size_t indent = 26;
constexpr std::size_t width = 80;

/// A term, and its meaning wrapped in a column beside it.
std::string definition(const std::string& term, std::string_view meaning) {
  std::string text;
  std::string line = fmt::format("  {:<{}}", term, indent - 3);
  for (const std::string& word : split(meaning, ' ')) {
    if (line.size() + 1 + word.size() > width) {
      text += line + "\n";
      line.assign(indent - 1, ' ');
    }
    line += " " + word;
  }
  return text + line + "\n";
}

std::string option_help(const Option& option) {
  return definition(trim(fmt::format("--{} {}", option.name, option.value_name)), option.meaning());
}

std::string synopsis(const Command& command) {
  return trim(fmt::format("{} {}", command.name, command.operand));
}

std::string overview_text() {
  std::string text = fmt::format(
      "Usage: specvmm [COMMAND] [OPTIONS]\n\n"
      "A spectral solver for fully nonlinear PDEs, by the vanishing moment method.\n\n"
      "Commands ({} is the default; 'specvmm COMMAND --help' describes each):\n",
      all_commands().front().name);
  for (const Command& command : all_commands()) text += definition(synopsis(command), command.summary);
  return text;
}

}  // namespace

void report_help(Report& report, const Command& command, bool overview) {
  std::string text =
      overview ? overview_text()
               : fmt::format("Usage: specvmm {} [OPTIONS]\n\nIt {}.\n", synopsis(command), command.summary);
  text += "\nExamples:\n";
  for (const std::string_view example : command.examples) text += fmt::format("  {}\n", example);
  for (const Group group : command.groups) {
    text += fmt::format("\n{}:\n", title(group));
    for (const Option& option : all_options()) {
      if (option.group == group) text += option_help(option);
    }
  }
  text += "\nExit codes:\n";
  for (const auto& [code, cause] : exit_codes) text += fmt::format("  {}  {}\n", code, cause);
  report.add({"help", text});
  report.say(text);
}

void report_version(Report& report) {
  const std::string kernel(spectral::instruction_set_names[spectral::instruction_sets().size() - 1]);
  report.add({"version", std::string(SPECVMM_VERSION)});
  report.add({"kernel", kernel});
  report.say(fmt::format("specvmm {} ({} kernel)", SPECVMM_VERSION, kernel));
}

}  // namespace specvmm::cli
