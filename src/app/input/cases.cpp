#include "app/input/cases.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>

#include "app/input/densities.hpp"
#include "base/ascii.hpp"
#include "base/suggest.hpp"
#include "equations/domain.hpp"
#include "io/file.hpp"
#include "io/text/encoding.hpp"

namespace specvmm::app {
namespace {

constexpr std::size_t largest_case_in_mib = 1;

Case load_case(const std::string& name) {
  if (const BuiltinCase* builtin = find_builtin_case(name)) return parse_case(builtin->text, name + ".toml");
  if (::access(name.c_str(), F_OK) != 0 && errno == ENOENT) {
    throw InvalidInput("case",
                       fmt::format("there is no built-in case or file '{}'.{}", name, case_hint(name)));
  }
  return parse_case(io::decode_text(io::read_file(name, "case", largest_case_in_mib), name), name);
}

/// Makes the paths of data relative to the case's folder.
void place_data(Request& request, const std::filesystem::path& folder) {
  std::vector<const Value*> files = request.all_named(data_prefix);
  for (const char* key : {"source", "target"}) {
    if (request.has(key) && is_data(*request.find(key))) files.push_back(request.find(key));
  }
  for (const Value* file : files) request.replace(file->option, folder / trim(file->text()));
}

std::string without_spaces(std::string text) {
  std::erase(text, ' ');
  return text;
}

std::size_t dimension_of(const std::string& domain) {
  if (!equations::is_shape(domain)) return split(domain, ',').size();
  Problem problem;
  problem.shape = domain;
  return equations::split_domain(problem).dimension();
}

/// The first option that makes this another problem than the one that the case's `exact` solves, or null.
const char* what_changes_the_problem(const Request& given, const Request& from_case) {
  const auto in_case = [&](const char* key) {
    return from_case.has(key) ? from_case.text(key) : std::string(find_option(key)->default_text);
  };
  for (const char* key : {"equation", "pde", "f", "g", "side", "periodic", "initial"}) {
    if (given.has(key) && without_spaces(given.text(key)) != without_spaces(in_case(key))) return key;
  }
  if (given.has("domain") && dimension_of(given.text("domain")) != dimension_of(in_case("domain")))
    return "domain";
  return nullptr;
}

bool mentions_f(std::string formula) {
  std::ranges::replace_if(
      formula, [](char c) { return !is_in_name(c); }, ' ');
  return (" " + formula + " ").find(" f ") != std::string::npos;
}

/// Whether the equation, typed or built in, has a place for f.
bool takes_f(const Request& request) {
  if (!request.has("pde")) return io::lower_case(request.text("equation")) != "gauss";
  const auto has_f = [](const Value* value) { return mentions_f(value->text()); };
  return has_f(request.find("pde")) || std::ranges::any_of(request.all_named(parameter_prefix), has_f);
}

}  // namespace

const BuiltinCase* find_builtin_case(std::string_view name) {
  const auto cases = builtin_cases();
  const auto found = std::ranges::find(cases, name, &BuiltinCase::name);
  return found == cases.end() ? nullptr : &*found;
}

std::string case_hint(std::string_view name) {
  std::vector<std::string> names;
  for (const BuiltinCase& builtin : builtin_cases()) names.emplace_back(builtin.name);
  if (name.ends_with(".toml")) name.remove_suffix(std::string_view(".toml").size());
  return suggestion(name, names) + " 'specvmm cases' lists the built-in ones.";
}

void apply_case(Request& request, Report& report) {
  if (!request.has("case")) return;
  Request from_case = load_case(request.text("case")).request;
  place_data(from_case, std::filesystem::path(request.text("case")).parent_path());

  const char* changed = what_changes_the_problem(request, from_case);
  if (changed != nullptr && from_case.has("exact") && !request.has("exact")) {
    from_case.erase("exact");
    report.warn(fmt::format("--{} changes the problem, so the case's exact solution is not used", changed));
  }
  for (const Value* data : request.all_named(data_prefix))
    from_case.erase(std::string(parameter_prefix) + data->name);
  for (const Value* set : request.all_named(parameter_prefix))
    from_case.erase(std::string(data_prefix) + set->name);
  if (request.has("equation")) from_case.erase("pde");
  if (request.has("pde")) from_case.erase("equation");
  if (request.has("vary")) from_case.erase("table");
  if (request.has("table")) from_case.erase("vary");
  if (request.has("tol")) from_case.erase("degree");
  if (request.has("times") || request.has("until-steady")) from_case.erase("T");
  if (request.has("T")) from_case.erase("until-steady");
  const bool inherits_f =
      (request.has("equation") || request.has("pde")) && !request.has("f") && from_case.has("f");
  request.fill_from(from_case);
  if (inherits_f && !takes_f(request)) {
    request.erase("f");
    report.warn("the equation given has no f, so the case's f is not used");
  }
}

}  // namespace specvmm::app
