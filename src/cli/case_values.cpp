#include "cli/case_values.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <filesystem>

#include "base/suggest.hpp"
#include "cli/text.hpp"
#include "cli/transport_values.hpp"
#include "io/case_file.hpp"
#include "io/encoding.hpp"

namespace specvmm::cli {
namespace {

using Type = io::CaseEntry::Type;

io::CaseFile load_case(const std::string& name) {
  if (const io::BuiltinCase* builtin = find_builtin_case(name)) {
    return io::parse_case(builtin->text, name + ".toml");
  }
  if (::access(name.c_str(), F_OK) != 0 && errno == ENOENT) {
    throw InvalidInput("case",
                       fmt::format("there is no built-in case or file '{}'.{}", name, case_hint(name)));
  }
  return io::read_case(name);
}

const Option& option_for(const io::CaseEntry& entry) {
  const Option* option = find_option(entry.key);
  for (const Option& other : all_options()) {
    if (option == nullptr && io::lower_case(other.name) == io::lower_case(entry.key)) option = &other;
  }
  if (option == nullptr) {
    std::vector<std::string> keys = option_names("", not_in_cases);
    keys.insert(keys.end(), {"description", "format"});
    refuse(entry.origin,
           fmt::format("unknown key '{}'.{} Keys are the options' names; parameters go under [set].",
                       entry.key, suggestion(entry.key, keys)));
  }
  if (option->is(not_in_cases)) refuse(entry.origin, fmt::format("'{}' cannot be set in a case", entry.key));
  return *option;
}

/// An array as the command line would spell it. [[0, 1], [0, 2]] is 0:1,0:2 for a domain and two values for
/// the repeatable probe, for which [0, 1] is one value.
std::vector<std::string> array_texts(const Option& option, const io::CaseEntry& entry) {
  const bool repeats = option.is(repeatable);
  std::vector<std::string> texts;
  for (const auto& row : entry.rows) texts.push_back(fmt::format("{}", fmt::join(row, repeats ? "," : ":")));
  const auto is_list = [](const std::string& text) { return split(text, ',').size() > 1; };
  if (repeats && (!option.is(list) || texts.empty() || std::ranges::any_of(texts, is_list))) return texts;
  return {fmt::format("{}", fmt::join(texts, ","))};
}

void add_entry(Values& values, const io::CaseEntry& entry) {
  if (entry.key.starts_with(parameter_prefix) || entry.key.starts_with(data_prefix)) {
    const std::string table = entry.key.substr(0, entry.key.find(' '));
    const std::string name = entry.key.substr(table.size() + 1);
    if (entry.type != Type::scalar)
      refuse(entry.origin, fmt::format("'{}' takes a number or a string", name));
    return values.add(*find_option(table), name + "=" + entry.rows[0][0], entry.origin + ": " + table);
  }
  const Option& option = option_for(entry);
  const std::string origin = entry.origin + ": " + entry.key;
  if (option.is_flag() != (entry.type == Type::boolean)) {
    refuse(origin, option.is_flag() ? "takes true or false" : "takes a number or a string");
  }
  if (entry.type == Type::array) {
    if (!option.is(list) && !option.is(repeatable)) refuse(origin, "takes one value, not an array");
    for (const std::string& text : array_texts(option, entry)) values.add(option, text, origin);
  } else if (!option.is_flag() || entry.rows[0][0] == "true") {
    values.add(option, entry.rows[0][0], origin);
  }
}

/// Makes the paths of data relative to the case's folder.
void place_data(io::CaseEntry& entry, const std::filesystem::path& folder) {
  const bool is_named = entry.key.starts_with(data_prefix);
  const std::string key = io::lower_case(entry.key);
  if ((key == "source" || key == "target") && entry.type == Type::scalar && is_data_path(entry.rows[0][0]))
    entry.rows[0][0] = (folder / trim(entry.rows[0][0])).string();
  if (!is_named && key != "data") return;
  for (std::vector<std::string>& row : entry.rows) {
    for (std::string& text : row) {
      const std::size_t start = is_named ? 0 : text.find('=') + 1;
      const std::string path = trim(text.substr(start));
      if (!path.empty() && (is_named || start > 0)) text = text.substr(0, start) + (folder / path).string();
    }
  }
}

std::string without_spaces(std::string text) {
  std::erase(text, ' ');
  return text;
}

/// The first option that makes this another problem than the one that the case's `exact` solves, or null.
const char* what_changes_the_problem(const Values& given, const Values& from_case) {
  const auto in_case = [&](const char* key) {
    const std::string* text = from_case.find(key);
    return text != nullptr ? *text : std::string(find_option(key)->default_text);
  };
  for (const char* key : {"equation", "pde", "f", "g", "initial"}) {
    if (given.has(key) && without_spaces(*given.find(key)) != without_spaces(in_case(key))) return key;
  }
  const std::string* domain = given.find("domain");
  if (domain != nullptr && split(*domain, ',').size() != split(in_case("domain"), ',').size())
    return "domain";
  return nullptr;
}

bool mentions_f(std::string formula) {
  std::ranges::replace_if(
      formula, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }, ' ');
  return (" " + formula + " ").find(" f ") != std::string::npos;
}

/// Whether the equation, typed or built in, has a place for f.
bool takes_f(const Values& values) {
  const std::string* pde = values.find("pde");
  if (pde == nullptr) return io::lower_case(*values.find("equation")) != "gauss";
  const auto in_parameter = [](const auto& entry) { return mentions_f(entry.second); };
  return mentions_f(*pde) || std::ranges::any_of(values.parameters(), in_parameter);
}

}  // namespace

const io::BuiltinCase* find_builtin_case(std::string_view name) {
  const auto cases = io::builtin_cases();
  const auto found = std::ranges::find(cases, name, &io::BuiltinCase::name);
  return found == cases.end() ? nullptr : &*found;
}

std::string case_hint(std::string_view name) {
  std::vector<std::string> names;
  for (const io::BuiltinCase& builtin : io::builtin_cases()) names.emplace_back(builtin.name);
  if (name.ends_with(".toml")) name.remove_suffix(std::string_view(".toml").size());
  return suggestion(name, names) + " 'specvmm cases' lists the built-in ones.";
}

Values case_values(const std::string& name) {
  Values values;
  for (io::CaseEntry& entry : load_case(name).entries) {
    place_data(entry, std::filesystem::path(name).parent_path());
    add_entry(values, entry);
  }
  return values;
}

void apply_case(Values& values, Report& report) {
  const std::string* name = values.find("case");
  if (name == nullptr) return;
  Values from_case = case_values(*name);

  const char* changed = what_changes_the_problem(values, from_case);
  if (changed != nullptr && from_case.has("exact") && !values.has("exact")) {
    from_case.erase("exact");
    report.warn(fmt::format("--{} changes the problem, so the case's exact solution is not used", changed));
  }
  for (const auto& entry : values.data_files()) from_case.erase(std::string(parameter_prefix) + entry.first);
  for (const auto& entry : values.parameters()) from_case.erase(std::string(data_prefix) + entry.first);
  if (values.has("equation")) from_case.erase("pde");
  if (values.has("pde")) from_case.erase("equation");
  if (values.has("vary")) from_case.erase("table");
  if (values.has("table")) from_case.erase("vary");
  if (values.has("tol")) from_case.erase("degree");
  if (values.has("times") || values.has("until-steady")) from_case.erase("T");
  if (values.has("T")) from_case.erase("until-steady");
  const bool inherits_f =
      (values.has("equation") || values.has("pde")) && !values.has("f") && from_case.has("f");
  values.fill_from(from_case);
  if (inherits_f && !takes_f(values)) {
    values.erase("f");
    report.warn("the equation given has no f, so the case's f is not used");
  }
}

}  // namespace specvmm::cli
