#include "io/gridded/data_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "io/gridded/point_rows.hpp"
#include "io/text/encoding.hpp"
#include "io/text/table_reader.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

using Columns = std::vector<std::size_t>;

/// In lower case, and without a unit: "X (mm)" is x.
Cells names_in(const Row& row) {
  Cells names;
  for (const std::string& cell : row.cells) {
    std::string_view name = without_blanks(std::string_view(cell).substr(0, cell.find_first_of("([")));
    if (name.size() > 2 && name.front() == name.back() && (name.front() == '\'' || name.front() == '"'))
      name = name.substr(1, name.size() - 2);
    names.push_back(lower_case(name));
  }
  return names;
}

/// The last row of the heading that names the columns x and y, or for a line x, or null.
const Row* find_header(const TableReader& table, bool is_line) {
  const auto header = std::find_if(table.heading().rbegin(), table.heading().rend(), [&](const Row& row) {
    const Cells names = names_in(row);
    const std::size_t width = table.first_row().cells.size();
    return std::ranges::count(names, "x") > 0 && (is_line || std::ranges::count(names, "y") > 0) &&
           (!row.is_comment || names.size() == width);
  });
  return header == table.heading().rend() ? nullptr : &*header;
}

/// The columns of the coordinates, then that of the value.
Columns named_columns(const TableReader& table, const Row& header, const std::string& wanted, bool is_line) {
  const Cells names = names_in(header);
  const auto column_of = [&](const std::string& name) -> std::optional<std::size_t> {
    const auto count = name.empty() ? 0 : std::ranges::count(names, name);
    if (count > 1) table.refuse(header.line, fmt::format("two columns are called {}", shown(name)));
    return count == 0 ? std::nullopt : std::optional(std::ranges::find(names, name) - names.begin());
  };
  Columns columns;
  for (const char* axis : {"x", "y", "z"}) {
    if (const auto column = column_of(axis)) columns.push_back(*column);
  }
  Columns others;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (!names[k].empty() && std::ranges::count(columns, k) == 0) others.push_back(k);
  }
  if (others.empty() && columns.size() == (is_line ? 2 : 3)) return columns;  // the last is the value
  if (others.empty())
    table.refuse(header.line, is_line ? "there is no column of values beside x"
                                      : "there is no column of values beside x and y");
  for (const std::string& name : {lower_case(wanted), std::string("u"), std::string("value")}) {
    const auto column = others.size() == 1 ? others[0] : column_of(name);
    if (!column || std::ranges::count(others, *column) == 0) continue;
    columns.push_back(*column);
    return columns;
  }
  table.refuse(header.line, fmt::format("there are {} columns of values. Call the one to use '{}'.",
                                        others.size(), wanted.empty() ? "value" : wanted));
}

/// Unless `gap` is null the last column may be NaN, and it gets the refusal of the first that is.
PointRows read_rows(TableReader& table, const Row& header, const Columns& columns,
                    std::string* gap = nullptr) {
  PointRows rows{columns.size(), {}, {}};
  table.for_each_row(header, [&](const Row& row) {
    for (const std::size_t column : columns) {
      const bool is_gap = gap != nullptr && column == columns.back() && column < row.cells.size() &&
                          lower_case(row.cells[column]) == "nan";
      try {
        rows.numbers.push_back(is_gap && !gap->empty() ? NAN : table.number(row, column));
      } catch (const InvalidInput& error) {
        if (!is_gap) throw;
        *gap = error.reason();
        rows.numbers.push_back(NAN);
      }
    }
    rows.lines.push_back(row.line);
  });
  return rows;
}

/// The columns that the first row of values fills, after any margin.
Columns filled_columns(const TableReader& table) {
  const Row& first = table.first_row();
  const std::size_t margin = std::ranges::find_if(first.cells, &std::string::size) - first.cells.begin();
  Columns columns(first.cells.size() - margin);
  std::iota(columns.begin(), columns.end(), margin);
  return columns;
}

/// The last row of the heading, if it is as wide as the values and no comment.
const Row* row_above(const TableReader& table) {
  if (table.heading().empty()) return nullptr;
  const Row& above = table.heading().back();
  return !above.is_comment && above.cells.size() == table.first_row().cells.size() ? &above : nullptr;
}

/// A first row such as NA,NA,1 must not pass for a title. Names of columns would all differ.
void refuse_damaged_top(const TableReader& table) {
  const Row* above = row_above(table);
  if (above == nullptr) return;
  Cells cells = above->cells;
  std::erase(cells, "");
  std::ranges::sort(cells);
  if (std::ranges::adjacent_find(cells) != cells.end() ||
      std::ranges::any_of(cells, [&](const std::string& cell) { return table.is_value(cell); })) {
    table.refuse(above->line,
                 "this row may be a title, or values that are not all numbers. Start a title with #.");
  }
}

/// Labels of rows or columns, and a first row with holes, would all be misread without a word.
void refuse_labels(TableReader& table, const Columns& columns) {
  const Row& first = table.first_row();
  const std::string advice = "Save the matrix without labels, or as rows of x,y,value.";
  const Row* above = row_above(table);
  if (above != nullptr && above->cells[columns[0]].empty())
    table.refuse(above->line, "the first column has no name, so it may hold labels. " + advice);
  bool counts_up = columns.size() > 2;
  for (const std::size_t column : columns)
    counts_up &= first.cells[column] == std::to_string(column - columns[0]);
  bool has_fractions = false;
  table.for_each_row(first, [&](const Row& row) {
    for (std::size_t k = 0; k < row.cells.size(); ++k) {
      if (k < columns[0] && !row.cells[k].empty())
        table.refuse(first.line,
                     "the first cell is empty: a number is missing, or there are labels. " + advice);
      has_fractions |= counts_up && row.cells[k].find_first_of(".,") != std::string::npos;
    }
  });
  if (has_fractions && columns.size() > 4)
    table.refuse(first.line, "this row counts 0, 1, 2, ..., so it may hold labels or values. " + advice);
}

/// Whether a header such as "y,lon,value" says that the columns are not in the order x, y, z.
void refuse_other_order(const TableReader& table, const Columns& columns) {
  if (table.heading().empty() || table.heading().back().cells.size() != columns.back() + 1) return;
  const Row& header = table.heading().back();
  const Cells names = names_in(header);
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const std::string& name = names[columns[k]];
    if (name.size() == 1 && name[0] >= 'x' && name[0] <= 'z' && name[0] != "xyzz"[k])
      table.refuse(header.line, "call the coordinates' columns x and y, and z in 3-D");
  }
}

GriddedData unnamed_data(TableReader& table, const std::string& source, bool is_line) {
  constexpr std::size_t tallest_narrow_matrix = 5;
  const Columns columns = filled_columns(table);
  const std::size_t width = columns.size();
  refuse_labels(table, columns);
  PointRows rows = read_rows(table, table.first_row(), columns);
  const std::size_t height = rows.lines.size();
  if (is_line && (width < 3 || height == 1)) {
    refuse_damaged_top(table);
    refuse_other_order(table, columns);
    return width == 2 && height > 1 ? to_grid(rows, source)
                                    : line_or_matrix(source, {height, width}, std::move(rows.numbers));
  }
  const bool is_small = height <= tallest_narrow_matrix;
  if (width > 3 && (is_grid(rows, 2) || (width > 4 && is_grid(rows, 3)))) {
    table.refuse(rows.lines[0],
                 "the rows begin with the points of a grid, and have several values. Add a header such as "
                 "x,y,value,other, or save a matrix as .npy.");
  }
  if (width > 4 || (is_small && !(width == 3 && is_grid(rows, 2)))) {
    refuse_damaged_top(table);
    return make_data(source, {height, width}, std::move(rows.numbers));
  }
  if (width < 3) {
    table.refuse(rows.lines[0], fmt::format("there {}, but data needs rows of x,y,value or a matrix",
                                            width == 1 ? "is one column" : "are two columns"));
  }
  refuse_other_order(table, columns);
  try {
    return to_grid(rows, source);
  } catch (const InvalidInput& error) {
    throw InvalidInput("",
                       fmt::format("{}\n  With {} columns and no header, each row is taken for a point. Save "
                                   "so narrow a matrix as .npy.",
                                   error.reason(), width));
  }
}

}  // namespace

GriddedData parse_data_table(std::string bytes, const std::string& source, const std::string& column,
                             bool is_line) {
  TableReader table(std::move(bytes), source);
  if (table.first_row().cells.empty()) throw InvalidInput("", source + ": there are no rows of numbers");
  const Row* header = find_header(table, is_line);
  if (header == nullptr) return unnamed_data(table, source, is_line);
  std::string gap;
  GriddedData data =
      to_grid(read_rows(table, *header, named_columns(table, *header, column, is_line), &gap), source);
  data.gap = std::move(gap);
  return data;
}

}  // namespace specvmm::io
