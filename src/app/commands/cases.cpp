#include <fmt/format.h>

#include "app/commands.hpp"
#include "app/input/cases.hpp"

namespace specvmm::app {
namespace {

void list_cases(Report& report) {
  io::Table records;
  for (const BuiltinCase& builtin : builtin_cases()) {
    const std::string name(builtin.name);
    const auto [description, request] = parse_case(builtin.text, name);
    const std::string command(default_command(request).name);
    records.push_back({{"name", name}, {"description", description}, {"command", command}});
    report.say(fmt::format("{:<16} {:<7} {}", name, command, description));
  }
  report.add({"cases", records});
}

void run_cases(const Request& request, Report& report) {
  const std::string name = request.operand.text();
  if (name.empty()) return list_cases(report);
  const BuiltinCase* builtin = find_builtin_case(name);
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

}  // namespace specvmm::app
