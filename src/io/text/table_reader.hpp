/// Tables of numbers, however a person or a program laid them out.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/rows.hpp"

namespace specvmm::io {

/// Finds the separator, and where the heading ends and the values begin. Throws InvalidInput without an
/// option, whose reason opens with "name:LINE".
class TableReader {
 public:
  /// The value of a cell that is not a plain number, if it has one.
  using Fallback = std::optional<double> (*)(const std::string& cell);

  /// Whether a cell of a header names a column that must hold values.
  using IsKey = std::function<bool(const std::string& cell)>;

  /// `name` stands for the file in messages. Beside the columns of keys, others may hold any text.
  TableReader(std::string bytes, std::string name, Fallback fallback = nullptr, IsKey is_key = {});

  /// The rows above the first row of values, comments included.
  [[nodiscard]] const std::vector<Row>& heading() const { return heading_; }
  /// The last of the rows above with the most keys, or null. A comment serves only where there is no other.
  [[nodiscard]] const Row* keyed_header() const;
  /// It has no cells if there are no values.
  [[nodiscard]] const Row& first_row() const { return first_; }
  /// None in a row with a number, which is no header.
  [[nodiscard]] std::vector<std::size_t> key_columns(const Row& row) const;
  /// Whether the cell is a number, finite or not, or has a value by the fallback.
  [[nodiscard]] bool is_value(const std::string& cell) const;

  /// Visits the rows of values, without comments and repeats of the header. None has more cells than
  /// `header`, which may be the first row. Any row between the two must be free of values, as a row of units
  /// is.
  void for_each_row(const Row& header, const std::function<void(const Row&)>& visit);
  /// The finite number in a column, counted from 0, of a row that is being visited.
  double number(const Row& row, std::size_t column);

  [[noreturn]] void refuse(std::size_t line, std::string_view reason) const;

 private:
  /// What the cells so far say of one decimal mark.
  struct Mark {
    bool is_certain = false;
    std::size_t doubtful_line = 0;
    std::string doubtful_cell;
  };

  [[nodiscard]] char find_separator() const;
  [[nodiscard]] char keyed_separator(char likeliest) const;
  [[nodiscard]] bool has_values(const Row& row) const;
  void read_heading();
  void check_marks() const;

  std::string name_;
  std::string text_;
  Fallback fallback_;
  IsKey is_key_;
  char separator_;
  std::vector<Row> heading_;
  Row first_;
  Mark point_, comma_;
};

/// A cell in quotes, and cut short if it is long, for messages.
std::string shown(std::string_view cell);

}  // namespace specvmm::io
