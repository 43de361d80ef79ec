#include "app/input/case_file.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

#include "base/suggest.hpp"
#include "io/text/encoding.hpp"
#include "io/text/typed_toml.hpp"

namespace specvmm::app {
namespace {

constexpr int newest_format = 1;

std::string origin(const toml::node& node) {
  const toml::source_region& source = node.source();
  return fmt::format("{}:{}", source.path ? *source.path : "case", source.begin.line);
}

Value scalar_value(const toml::node& node, const std::string& key) {
  if (const auto* text = node.as_string()) return {text->get()};
  if (const auto* integer = node.as_integer()) return {static_cast<double>(integer->get())};
  if (const auto* real = node.as_floating_point()) return {real->get()};
  if (node.is_table())
    refuse(origin(node), fmt::format("'{}' cannot be a table; only [set] and [data] are", key));
  refuse(origin(node), fmt::format("'{}' takes numbers or strings", key));
}

/// With arrays nested to at most this depth. True and false have no content.
Value toml_value(const toml::node& node, const std::string& key, int depth = 2) {
  if (depth == 2 && node.is_boolean()) return {};
  if (depth == 0 || !node.is_array()) return scalar_value(node, key);
  Value::List list;
  for (const toml::node& element : *node.as_array()) list.push_back(toml_value(element, key, depth - 1));
  return {std::move(list)};
}

const Option& option_for(const std::string& key, const toml::node& node) {
  const Option* option = find_option(key);
  for (const Option& other : all_options()) {
    if (option == nullptr && io::lower_case(other.name) == io::lower_case(key)) option = &other;
  }
  if (option == nullptr) {
    std::vector<std::string> keys = option_names(not_in_cases);
    keys.insert(keys.end(), {"description", "format"});
    refuse(origin(node),
           fmt::format("unknown key '{}'.{} Keys are the options' names; parameters go under [set].", key,
                       suggestion(key, keys)));
  }
  if (option->is(not_in_cases)) refuse(origin(node), fmt::format("'{}' cannot be set in a case", key));
  return *option;
}

void add_entry(Request& request, const std::string& key, const toml::node& node) {
  Value value = toml_value(node, key);
  const Option& option = option_for(key, node);
  const std::string place = origin(node) + ": " + key;
  if (option.is_flag() != node.is_boolean())
    refuse(place, option.is_flag() ? "takes true or false" : "takes a number or a string");
  if (node.is_array() && option.type != Type::numbers && option.type != Type::rows && !option.is(repeatable))
    refuse(place, "takes one value, not an array");
  if (!option.is_flag() || node.value_or(false)) request.add(option, std::move(value), place);
}

void add_named_entry(Request& request, const std::string& table, const std::string& name,
                     const toml::node& node) {
  if (node.is_array() || node.is_boolean())
    refuse(origin(node), fmt::format("'{}' takes a number or a string", name));
  request.add(*find_option(table), {scalar_value(node, table + " " + name).content, name},
              origin(node) + ": " + table);
}

using Item = std::pair<std::string, const toml::node*>;

std::vector<Item> in_file_order(const toml::table& table) {
  std::vector<Item> items;
  for (const auto& [key, node] : table) items.emplace_back(key.str(), &node);
  std::ranges::sort(items, {}, [](const Item& item) { return item.second->source().begin.line; });
  return items;
}

void check_case_format(const toml::node& node) {
  const auto format = node.value_exact<std::int64_t>().value_or(0);
  if (format < 1) refuse(origin(node), "'format' must be a whole number, 1 or more");
  if (format > newest_format) {
    refuse(origin(node), fmt::format("this file has format {}, which needs a newer specvmm; this one reads "
                                     "format {}",
                                     format, newest_format));
  }
}

/// What is not strict TOML gets a second try, with the usual slips of typing mended.
toml::table parse_toml(std::string_view text, const std::string& name, bool is_mended = false) {
  try {
    return toml::parse(text, std::string_view(name));
  } catch (const toml::parse_error& error) {
    if (!is_mended) return parse_toml(io::as_strict_toml(text), name, true);
    throw InvalidInput("", fmt::format("{}:{}: {}. A case is TOML, with formulas in quotes.", name,
                                       error.source().begin.line, error.description()));
  }
}

}  // namespace

Case parse_case(std::string_view text, const std::string& name) {
  const toml::table table = parse_toml(text, name);
  for (const auto& [key, node] : table) {
    if (io::lower_case(key.str()) == "format") check_case_format(node);
  }
  Case file;
  for (const auto& [key, node] : in_file_order(table)) {
    const std::string word = io::lower_case(key);
    if (word == "description") {
      file.description = scalar_value(*node, key).text();
    } else if ((word == "set" || word == "data") && node->is_table()) {
      for (const auto& [entry, value] : in_file_order(*node->as_table())) {
        add_named_entry(file.request, word, entry, *value);
      }
    } else if (word != "format") {
      add_entry(file.request, key, *node);
    }
  }
  return file;
}

}  // namespace specvmm::app
