/// Named values, as they go into JSON, Python, tables and saved files.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace specvmm::io {

struct Member;
/// In order.
using Record = std::vector<Member>;
/// Rows with the same names.
using Table = std::vector<Record>;

struct Member {
  std::string name;
  /// An empty optional is null, whatever the type that the value would have.
  std::variant<std::optional<double>, long, bool, std::string, std::vector<int>, std::vector<double>,
               std::vector<std::string>, Table>
      value;

  /// As a cell of a table: numbers round-trip, null is empty, a degree is 48x32, and texts have a line each.
  [[nodiscard]] std::string text() const;
};

/// Null for a number that is not finite.
std::optional<double> if_finite(std::optional<double> number);

/// With a header. Empty if there are no rows.
std::string csv_text(const Table& table);

}  // namespace specvmm::io
