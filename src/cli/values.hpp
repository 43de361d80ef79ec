/// The options that were given, as text, with the place that each came from.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "cli/options.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::cli {

/// Keys are options' names, "set NAME" for a parameter and "data NAME" for data, just as
/// InvalidInput::option() spells them.
class Values {
 public:
  /// `origin` is "--f" or "file.toml:3: f". Throws InvalidInput if what takes one value gets a second.
  void add(const Option& option, const std::string& text, const std::string& origin);
  void erase(const std::string& key) { entries_.erase(key); }
  /// Takes from `defaults` the keys that are not here.
  void fill_from(const Values& defaults);

  [[nodiscard]] bool has(std::string_view key) const { return entries_.contains(key); }
  /// Null if it was not given.
  [[nodiscard]] const std::string* find(std::string_view key) const;
  /// Every value of a repeatable option.
  [[nodiscard]] std::vector<std::string> all(std::string_view key) const;
  [[nodiscard]] std::map<std::string, std::string> parameters() const;
  /// The path for each name of --data.
  [[nodiscard]] std::map<std::string, std::string> data_files() const;

  /// The error's reason, after the place where the value at fault was given.
  [[nodiscard]] std::string explain(const InvalidInput& error) const;

 private:
  struct Entry {
    std::vector<std::string> texts;
    std::string origin;
  };
  void add_named(std::string_view prefix, const std::string& name, const std::string& text,
                 const std::string& origin);
  [[nodiscard]] std::map<std::string, std::string> named(std::string_view prefix) const;

  std::map<std::string, Entry, std::less<>> entries_;
};

/// The start of a parameter's key.
inline constexpr std::string_view parameter_prefix = "set ";
inline constexpr std::string_view data_prefix = "data ";

/// Throws InvalidInput for a value that is not in a Values yet.
[[noreturn]] void refuse(std::string_view origin, std::string_view reason);

}  // namespace specvmm::cli
