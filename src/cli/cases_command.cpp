#include <fmt/core.h>

#include "cli/case_values.hpp"
#include "cli/commands.hpp"
#include "io/case_file.hpp"

namespace specvmm::cli {
namespace {

void list_cases(Report& report) {
  std::vector<Record> records;
  for (const io::BuiltinCase& builtin : io::builtin_cases()) {
    const std::string name(builtin.name);
    const std::string description = io::parse_case(builtin.text, name).description;
    const std::string command(default_command(case_values(name)).name);
    records.push_back({{"name", name}, {"description", description}, {"command", command}});
    report.say(fmt::format("{:<16} {:<7} {}", name, command, description));
  }
  report.add({"cases", records});
}

void run_cases(const Request& request, Report& report) {
  const std::string& name = request.operand;
  if (name.empty()) return list_cases(report);
  const io::BuiltinCase* builtin = find_builtin_case(name);
  if (builtin == nullptr) {
    throw InvalidInput("", fmt::format("there is no built-in case '{}'.{}", name, case_hint(name)));
  }
  report.add({"name", name});
  report.add({"text", std::string(builtin->text)});
  report.say(builtin->text);
}

}  // namespace

Command cases_command() {
  return {"cases",
          "[NAME]",
          "lists the built-in cases, or prints one as a case file",
          {Group::general},
          {"specvmm cases", "specvmm cases gauss > mine.toml"},
          run_cases};
}

}  // namespace specvmm::cli
