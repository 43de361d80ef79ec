#include "app/request.hpp"
#include "base/shared_state.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace specvmm::app {
namespace {

bool is_blank(const Value& value) {
  if (const auto* text = value.as<std::string>()) return trim(*text).empty();
  return value.as<Value::List>() != nullptr && value.as<Value::List>()->empty();
}

bool is_one_point(const Option& option, const Value::List& list) {
  const auto is_coordinate = [](const Value& item) { return split(item.text(), ',').size() == 1; };
  return option.type == Type::rows && !list.empty() && std::ranges::all_of(list, is_coordinate);
}

}  // namespace

void refuse(std::string_view origin, std::string_view reason) {
  throw InvalidInput("", fmt::format("{}: {}", origin, reason));
}

void Request::add(const Option& option, Value value, const std::string& origin) {
  const std::string key(option.name);
  const Value::List* list = value.as<Value::List>();
  if (list != nullptr && option.is(repeatable) && value.name.empty() && !is_one_point(option, *list)) {
    for (const Value& item : *list) add(option, item, origin);
    return;
  }
  if (is_blank(value) && value.name.empty())
    refuse(origin, fmt::format("needs a value ({})", option.value_name));
  if (option.is(parameter)) return add_named(parameter_prefix, {std::move(value.content), key}, origin);
  if (key == "set" || key == "data") {
    if (value.name.empty()) value = value.with_name();
    if (value.name.empty())
      refuse(origin, fmt::format("expected {}, not '{}'", option.value_name, value.text()));
    const std::string place = origin + " " + value.name;
    return add_named(key + " ", std::move(value), place);
  }
  if (has(key) && !option.is(repeatable) && !option.is_flag())
    refuse(origin, "is given twice, but takes one value");
  Entry& entry = entries_[key];
  entry.values.emplace_back(std::move(value)).option = key;
  entry.origin = origin;
}

void Request::add_named(std::string_view prefix, Value value, const std::string& origin) {
  if (is_blank(value)) refuse(origin, "needs a value");
  if (const auto* text = value.as<std::string>()) value.content = trim(*text);
  value.option = std::string(prefix) + value.name;
  if (has(value.option)) {
    refuse(origin,
           fmt::format("the {} {} is given twice", prefix == data_prefix ? "data" : "parameter", value.name));
  }
  Entry& entry = entries_[value.option];
  entry.values.push_back(std::move(value));
  entry.origin = origin;
}

void Request::fill_from(const Request& defaults) {
  for (const auto& [key, entry] : defaults.entries_) {
    const auto [place, is_new] = entries_.insert({key, entry});
    const Option* option = find_option(key);
    Value::List& values = place->second.values;
    if (!is_new && option != nullptr && option->is(accumulates))
      values.insert(values.begin(), entry.values.begin(), entry.values.end());
  }
}

const Value* Request::find(std::string_view key) const { return has(key) ? &all(key).front() : nullptr; }

const Value::List& Request::all(std::string_view key) const {
  const Value::List& none = made_once([] { return Value::List(); });
  const auto found = entries_.find(key);
  return found == entries_.end() ? none : found->second.values;
}

std::vector<std::string> Request::texts(std::string_view key) const {
  std::vector<std::string> found;
  for (const Value& value : all(key)) found.push_back(value.text());
  return found;
}

std::vector<const Value*> Request::all_named(std::string_view prefix) const {
  std::vector<const Value*> found;
  for (const auto& [key, entry] : entries_) {
    if (key.starts_with(prefix)) found.push_back(&entry.values.front());
  }
  return found;
}

std::string Request::explain(const InvalidInput& error) const {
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

}  // namespace specvmm::app
