/// The syntax of case files: TOML with plain keys and the tables [set] and [data]. What the keys mean is up
/// to the caller.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace specvmm::io {

/// One key and its value, with numbers as text that round-trips.
struct CaseEntry {
  enum class Type { scalar, boolean, array };

  /// A key of the [set] table is "set NAME", and one of [data] is "data NAME".
  std::string key;
  /// "file.toml:LINE".
  std::string origin;
  Type type = Type::scalar;
  /// One row for each element of an array, or a single row. An element that is an array fills its row.
  std::vector<std::vector<std::string>> rows;
};

struct CaseFile {
  std::string description;
  /// In the file's order, without `description` and `format`.
  std::vector<CaseEntry> entries;
};

/// `name` stands for the file in messages. Throws InvalidInput, whose reason opens with "name:LINE".
CaseFile parse_case(std::string_view text, const std::string& name);

/// Throws InvalidInput if the file cannot be opened or is no case, and FileError if reading it fails.
CaseFile read_case(const std::string& path);

}  // namespace specvmm::io
