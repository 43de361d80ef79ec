#include "formula/scope.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "base/suggest.hpp"
#include "formula/lexer.hpp"
#include "formula/names.hpp"
#include "formula/parser.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::formula {
namespace {

bool is_reserved_variable(std::string_view name) {
  return find_variable(name) != nullptr || name == "eps" || name == "t" || name == "f";
}

bool is_non_finite(std::string_view name) {
  return name == "nan" || name == "NaN" || name == "inf" || name == "Inf";
}

/// `option` is "set" or "data".
void check_name(const std::string& name, const std::string& option) {
  if (!is_name(name)) {
    throw InvalidInput(option, fmt::format("'{}' is not a name. A name starts with a letter, and has only "
                                           "letters, digits and underscores.",
                                           printable(name)));
  }
  if (!is_free_name(name)) {
    std::string advice = "Choose another name";
    if (option == "set" && (name == "eps" || name == "f")) advice = "Give it with --" + name;
    if (option == "data" && name == "f") advice += ", such as rho, and then write --f rho";
    throw InvalidInput(option + " " + name, fmt::format("'{}' is reserved in formulas. {}.", name, advice));
  }
}

Meaning refusal(std::string fault, std::string hint = "") {
  return {no_node, std::move(fault), std::move(hint)};
}

}  // namespace

bool is_free_name(const std::string& name) {
  return is_name(name) && !is_reserved_variable(name) && find_function(name) == nullptr &&
         !is_non_finite(name);
}

Scope::Scope(int dimension, const Parameters& built_in, const Definitions& definitions,
             const Externals& externals)
    : graph_(dimension), numbers_(built_in) {
  if (definitions.size() > parameter_limit) {
    throw InvalidInput("set", fmt::format("there are {} parameters, and the limit is {}", definitions.size(),
                                          parameter_limit));
  }
  for (const auto& [name, value] : built_in) entries_[name].node = graph_.parameter(name, value);
  for (const auto& [name, text] : definitions) {
    check_name(name, "set");
    entries_[name].text = text;
  }
  for (const External& external : externals) {
    const std::string& name = external.name;
    check_name(name, "data");
    if (entries_.contains(name)) {
      throw InvalidInput("data " + name,
                         fmt::format("'{}' is also {}. Choose another name.", name,
                                     entries_[name].external.function ? "a function" : "a parameter"));
    }
    if (!external.function) throw InvalidInput("data " + name, "the function is empty");
    if (external.uses_time && !built_in.contains("t"))
      throw InvalidInput("data " + name,
                         "the function takes t, but only time-dependent problems have a time");
    entries_[name].external = external;
  }
}

NodeId Scope::parse(std::string_view text, const std::string& option, Kind kind) {
  return parse_formula(*this, text, option, kind, 0);
}

NodeId Scope::resolve(std::string_view name, int depth) {
  auto& [key, entry] = *entries_.find(name);
  if (entry.node != no_node) return entry.node;
  if (const External& external = entry.external; external.function)
    return entry.node = graph_.external(external, external.uses_time ? entries_.at("t").node : no_node);
  const std::string option = "set " + key;
  if (auto link = std::ranges::find(open_, name); link != open_.end()) {
    std::string cycle;
    for (; link != open_.end(); ++link) cycle += fmt::format("{} -> ", *link);
    throw InvalidInput(option, "the parameter is defined in terms of itself: " + cycle + key);
  }
  open_.push_back(key);
  entry.node = parse_formula(*this, entry.text, option, Kind::solution, depth);
  open_.pop_back();
  if (graph_.is_constant(entry.node)) {
    numbers_[key] = graph_[entry.node].value;
    entry.node = graph_.parameter(key, numbers_[key]);
  }
  return entry.node;
}

Meaning Scope::look_up(std::string_view name, Kind kind, int depth) {
  Meaning meaning = find(name, kind, depth);
  if (meaning.node == no_node) return meaning;
  const Dependence& depends = graph_[meaning.node].depends;
  const bool needs_solution = depends.slots.any() && kind < Kind::solution;
  if (!needs_solution && !(depends.on_position() && kind < Kind::position)) return meaning;
  return refusal(fmt::format("'{}' cannot be used", name),
                 needs_solution ? "It depends on the solution, which only --pde, --f and --side may do."
                                : "It depends on position, and this must be a single number.");
}

Meaning Scope::find(std::string_view name, Kind kind, int depth) {
  if (const Variable* variable = find_variable(name)) {
    if (variable->dimension <= graph_.dimension()) return {variable->make(graph_)};
    return beyond_dimension(name, variable->dimension);
  }
  if (entries_.contains(name)) return {resolve(name, depth)};
  if (name == "un" || name == "nx" || name == "ny" || name == "nz") return on_side(name);
  if (name == "theta" && graph_.dimension() > 1) return {angle()};
  if (name == "e") return {graph_.constant(std::numbers::e)};
  if (name != "f" || kind != Kind::equation || f_ == no_node) return unknown(name, kind);
  f_is_used_ = true;
  return {f_};
}

Meaning Scope::beyond_dimension(std::string_view name, int needed) const {
  return refusal(fmt::format("'{}' is used in a {}-D problem", name, graph_.dimension()),
                 fmt::format("For {}-D, give --domain {} intervals.", needed, needed == 2 ? "two" : "three"));
}

// A parameter has one node for all sides.
Meaning Scope::on_side(std::string_view name) {
  if (!normal_ || !open_.empty())
    return refusal(fmt::format("'{}' cannot be used", name),
                   "Only the text of a side's condition has a normal.");
  if (name == "un") return {normal_->back()};
  if (name[1] - 'x' >= graph_.dimension()) return beyond_dimension(name, name[1] - 'x' + 1);
  return {(*normal_)[name[1] - 'x']};
}

Meaning Scope::unknown(std::string_view name, Kind kind) const {
  if (is_non_finite(name)) return refusal(fmt::format("'{}' is not a finite number", name));
  if (find_function(name) != nullptr) {
    return refusal(fmt::format("the function '{}' has no argument", name),
                   fmt::format("Write {}(...).", name));
  }
  const std::string shown = printable(name);
  const std::string fault = fmt::format("unknown name '{}'", shown);
  if (kind == Kind::constant) return refusal(fault, "This must be a number, such as 0.5, 1/3 or pi/2.");
  if (name == "t") return refusal("'t' cannot be used", "Only time-dependent problems have a time.");
  if (name == "ut") return refusal("'ut' cannot be used here", "For evolve, write the equation as ut = F.");
  if (name == "f") return refusal("'f' cannot be used", "Only --pde may refer to f.");
  std::vector<std::string> names;
  for (const Variable& variable : variables()) {
    if (variable.dimension <= graph_.dimension()) names.emplace_back(variable.name);
  }
  for (const auto& entry : entries_) names.push_back(entry.first);
  const bool is_product =
      name.size() == 2 && name[0] != 'u' && is_variable(name.substr(0, 1)) && is_variable(name.substr(1));
  const std::string near =
      is_product ? fmt::format(" Did you mean '{}*{}'?", name[0], name[1]) : suggestion(name, names);
  return refusal(fault, fmt::format("{} If it is a parameter, give it with --set {}=VALUE.", near, shown));
}

bool Scope::is_variable(std::string_view name) const {
  return is_reserved_variable(name) || entries_.contains(name);
}

bool Scope::is_used(std::string_view name) const {
  return name == "f" ? f_is_used_ : entries_.find(name)->second.node != no_node;
}

}  // namespace specvmm::formula
