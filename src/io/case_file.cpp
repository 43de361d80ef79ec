#include "io/case_file.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "io/encoding.hpp"
#include "io/typed_toml.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

constexpr int newest_format = 1;
constexpr std::size_t largest_case_in_mib = 1;

std::string origin(const toml::source_region& source) {
  return fmt::format("{}:{}", source.path ? *source.path : "case", source.begin.line);
}

[[noreturn]] void refuse_at(const toml::source_region& source, std::string_view reason) {
  throw InvalidInput("", fmt::format("{}: {}", origin(source), reason));
}

std::string scalar_text(const toml::node& node, const std::string& key) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  if (node.is_table())
    refuse_at(node.source(), fmt::format("'{}' cannot be a table; only [set] and [data] are", key));
  refuse_at(node.source(), fmt::format("'{}' takes numbers or strings", key));
}

std::vector<std::string> row_text(const toml::node& node, const std::string& key) {
  if (!node.is_array()) return {scalar_text(node, key)};
  std::vector<std::string> row;
  for (const toml::node& element : *node.as_array()) row.push_back(scalar_text(element, key));
  return row;
}

CaseEntry make_entry(const std::string& key, const toml::node& node) {
  CaseEntry entry{key, origin(node.source()), CaseEntry::Type::scalar, {}};
  if (const auto* flag = node.as_boolean()) {
    entry.type = CaseEntry::Type::boolean;
    entry.rows.push_back({flag->get() ? "true" : "false"});
  } else if (const auto* array = node.as_array()) {
    entry.type = CaseEntry::Type::array;
    for (const toml::node& element : *array) entry.rows.push_back(row_text(element, key));
  } else {
    entry.rows.push_back({scalar_text(node, key)});
  }
  return entry;
}

using Item = std::pair<std::string, const toml::node*>;

std::vector<Item> in_file_order(const toml::table& table) {
  std::vector<Item> items;
  for (const auto& [key, node] : table) items.emplace_back(key.str(), &node);
  std::ranges::sort(items, {}, [](const Item& item) { return item.second->source().begin.line; });
  return items;
}

void check_format(const toml::node& node) {
  const auto format = node.value_exact<std::int64_t>().value_or(0);
  if (format < 1) refuse_at(node.source(), "'format' must be a whole number, 1 or more");
  if (format > newest_format) {
    refuse_at(node.source(),
              fmt::format("this file has format {}, which needs a newer specvmm; this one reads "
                          "format {}",
                          format, newest_format));
  }
}

/// What is not strict TOML gets a second try, with the usual slips of typing mended.
toml::table parse_toml(std::string_view text, const std::string& name, bool is_mended = false) {
  try {
    return toml::parse(text, std::string_view(name));
  } catch (const toml::parse_error& error) {
    if (!is_mended) return parse_toml(as_strict_toml(text), name, true);
    throw InvalidInput("", fmt::format("{}:{}: {}. A case is TOML, with formulas in quotes.", name,
                                       error.source().begin.line, error.description()));
  }
}

}  // namespace

CaseFile parse_case(std::string_view text, const std::string& name) {
  const toml::table table = parse_toml(text, name);
  for (const auto& [key, node] : table) {
    if (lower_case(key.str()) == "format") check_format(node);
  }
  CaseFile file;
  for (const auto& [key, node] : in_file_order(table)) {
    const std::string word = lower_case(key);
    if (word == "description") {
      file.description = scalar_text(*node, key);
    } else if ((word == "set" || word == "data") && node->is_table()) {
      for (const auto& [parameter, value] : in_file_order(*node->as_table())) {
        file.entries.push_back(make_entry(fmt::format("{} {}", word, parameter), *value));
      }
    } else if (word != "format") {
      file.entries.push_back(make_entry(key, *node));
    }
  }
  return file;
}

CaseFile read_case(const std::string& path) {
  return parse_case(decode_text(read_file(path, "case", largest_case_in_mib), path), path);
}

}  // namespace specvmm::io
