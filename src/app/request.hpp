/// What a command is asked to do. Each front end fills one in.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "app/options.hpp"
#include "app/value.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::app {

inline constexpr std::string_view parameter_prefix = "set ";
inline constexpr std::string_view data_prefix = "data ";

/// The options that were given, with the place that each came from. Keys are options' names, "set NAME" for a
/// parameter and "data NAME" for data, just as InvalidInput::option() spells them.
class Request {
 public:
  /// The word after the command's name, or a solution in place of its path.
  Value operand;
  /// Gets every report of progress, with a line that says it. It may end the command by throwing what is no
  /// std::exception.
  std::function<void(const Progress&, const std::string& line)> progress = [](auto&&...) {};
  /// Whether the caller takes snapshots and rows from the report, so that they need no file.
  bool takes_results = false;

  /// `origin` is "--f" or "file.toml:3: f". A list for a repeatable option is so many values, unless it is
  /// one point. Throws InvalidInput if the value is blank, or if what takes one value gets a second.
  void add(const Option& option, Value value, const std::string& origin);
  /// For a key that is here.
  void replace(const std::string& key, std::string text) {
    entries_.at(key).values[0].content = std::move(text);
  }
  void erase(const std::string& key) { entries_.erase(key); }
  /// Takes from `defaults` the keys that are not here.
  void fill_from(const Request& defaults);

  [[nodiscard]] bool has(std::string_view key) const { return entries_.contains(key); }
  /// Null if it was not given.
  [[nodiscard]] const Value* find(std::string_view key) const;
  /// Empty if it was not given.
  [[nodiscard]] std::string text(std::string_view key) const { return has(key) ? find(key)->text() : ""; }
  /// Every value of a repeatable option.
  [[nodiscard]] const Value::List& all(std::string_view key) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view key) const;
  /// The parameters or the data, in order of their names.
  [[nodiscard]] std::vector<const Value*> all_named(std::string_view prefix) const;

  /// The error's reason, after the place where the value at fault was given.
  [[nodiscard]] std::string explain(const InvalidInput& error) const;

 private:
  struct Entry {
    Value::List values;
    std::string origin;
  };
  void add_named(std::string_view prefix, Value value, const std::string& origin);

  std::map<std::string, Entry, std::less<>> entries_;
};

/// Throws InvalidInput for a value that is not in a request yet.
[[noreturn]] void refuse(std::string_view origin, std::string_view reason);

}  // namespace specvmm::app
