#include "cli/values.hpp"

#include <fmt/core.h>

#include "cli/text.hpp"

namespace specvmm::cli {

void refuse(std::string_view origin, std::string_view reason) {
  throw InvalidInput("", fmt::format("{}: {}", origin, reason));
}

void Values::add(const Option& option, const std::string& text, const std::string& origin) {
  const std::string name(option.name);
  if (!option.is_flag() && trim(text).empty()) {
    refuse(origin, fmt::format("needs a value ({})", option.value_name));
  }
  if (option.is(parameter)) return add_named(parameter_prefix, name, text, origin);
  if (name == "set" || name == "data") {
    const std::size_t equals = text.find('=');
    const std::string left = trim(text.substr(0, equals));
    if (equals == std::string::npos || left.empty()) {
      refuse(origin, fmt::format("expected {}, not '{}'", option.value_name, text));
    }
    return add_named(name + " ", left, text.substr(equals + 1), origin + " " + left);
  }
  if (has(name) && !option.is(repeatable) && !option.is_flag()) {
    refuse(origin, "is given twice, but takes one value");
  }
  Entry& entry = entries_[name];
  entry.texts.push_back(text);
  entry.origin = origin;
}

void Values::add_named(std::string_view prefix, const std::string& name, const std::string& text,
                       const std::string& origin) {
  if (trim(text).empty()) refuse(origin, "needs a value");
  if (!entries_.emplace(std::string(prefix) + name, Entry{{trim(text)}, origin}).second) {
    refuse(origin,
           fmt::format("the {} {} is given twice", prefix == data_prefix ? "data" : "parameter", name));
  }
}

void Values::fill_from(const Values& defaults) {
  entries_.insert(defaults.entries_.begin(), defaults.entries_.end());
}

const std::string* Values::find(std::string_view key) const {
  const auto found = entries_.find(key);
  return found == entries_.end() ? nullptr : &found->second.texts.front();
}

std::vector<std::string> Values::all(std::string_view key) const {
  const auto found = entries_.find(key);
  return found == entries_.end() ? std::vector<std::string>() : found->second.texts;
}

std::map<std::string, std::string> Values::parameters() const { return named(parameter_prefix); }

std::map<std::string, std::string> Values::data_files() const { return named(data_prefix); }

std::map<std::string, std::string> Values::named(std::string_view prefix) const {
  std::map<std::string, std::string> found;
  for (const auto& [key, entry] : entries_) {
    if (key.starts_with(prefix)) found[key.substr(prefix.size())] = entry.texts.front();
  }
  return found;
}

std::string Values::explain(const InvalidInput& error) const {
  const std::string& key = error.option();
  if (key.empty()) return error.reason();
  std::string origin = "--" + key;
  if (const auto found = entries_.find(key); found != entries_.end()) {
    origin = found->second.origin;
  } else if (key.starts_with(parameter_prefix)) {
    const Option* shorthand = find_option(key.substr(parameter_prefix.size()));
    if (shorthand != nullptr && shorthand->is(parameter)) origin = fmt::format("--{}", shorthand->name);
  }
  return origin + ": " + error.reason();
}

}  // namespace specvmm::cli
