#include "app/scan/headings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/ascii.hpp"
#include "base/suggest.hpp"
#include "equations/family.hpp"
#include "formula/scope.hpp"
#include "io/text/encoding.hpp"
#include "io/text/table_reader.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::app {
namespace {

std::string without_unit(const std::string& heading) {
  const bool has_unit = heading.ends_with(')') || heading.ends_with(']');
  return has_unit ? trim(heading.substr(0, heading.find_first_of("(["))) : heading;
}

}  // namespace

Headings::Headings(const Request& request) {
  std::string text;
  for (const Value* value : request.all_named(parameter_prefix))
    text += fmt::format(" {} {}", value->name, value->text());
  for (const char* key : {"pde", "f", "g", "obstacle", "exact", "domain", "bc-value", "side"}) {
    for (const std::string& formula : request.texts(key)) text += " " + formula;
  }
  if (request.has("equation"))
    text +=
        fmt::format(" {}", equations::find_family(io::lower_case(request.text("equation"))).parameter.name);
  for (auto start = text.begin(); start != text.end();) {
    const auto end = std::find_if_not(start, text.end(), is_in_name);
    if (const std::string word(start, end); formula::is_free_name(word)) known_.insert(word);
    start = std::find_if(end, text.end(), is_in_name);
  }
}

std::vector<std::string> Headings::matches(const std::string& heading) const {
  const std::string word = without_unit(heading);
  if (known_.contains(word)) return {word};
  std::vector<std::string> names;
  std::ranges::copy_if(known_, std::back_inserter(names),
                       [&](const std::string& name) { return io::lower_case(name) == io::lower_case(word); });
  return names;
}

std::string Headings::parameter(const std::string& heading) const {
  const std::vector<std::string> names = matches(heading);
  if (names.size() > 1)
    throw InvalidInput("table", fmt::format("'{}' may mean {} or {}", heading, names[0], names[1]));
  return names.empty() ? "" : names[0];
}

std::string Headings::check_label(const std::string& heading) const {
  const std::string word = without_unit(heading);
  const bool is_eps = io::lower_case(word) == "epsilon" || word == "ε" || word == "ϵ";
  const std::string hint = suggestion(is_eps ? "eps" : word, {known_.begin(), known_.end()});
  if (!hint.empty()) {
    throw InvalidInput("table", fmt::format("the problem has no parameter {}.{} If it is a label, rename it.",
                                            io::shown(heading), hint));
  }
  return fmt::format("the problem has no parameter {}, so that column is only copied, as a label",
                     io::shown(heading));
}

}  // namespace specvmm::app
