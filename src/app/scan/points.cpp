#include "app/scan/points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <tuple>
#include <utility>

#include "app/scan/headings.hpp"
#include "base/ascii.hpp"
#include "io/file.hpp"
#include "io/text/encoding.hpp"
#include "io/text/number_text.hpp"
#include "io/text/table_reader.hpp"

namespace specvmm::app {
namespace {

constexpr std::size_t most_scan_points = 1'000'000;
constexpr std::size_t largest_table_in_mib = 256;

void check_point_count(std::size_t count, const std::string& option) {
  if (count > most_scan_points) throw InvalidInput(option, "the scan is over the limit of 1,000,000 points");
}

void add_name(ScanRequest& scan, const std::string& name, const std::string& option) {
  if (name.empty() || !std::ranges::all_of(name, is_in_name) || is_ascii_digit(name.front())) {
    throw InvalidInput(option, fmt::format("expected eps or a parameter's name, not {}", io::shown(name)));
  }
  if (std::ranges::count(scan.names, name) > 0) {
    throw InvalidInput(option, fmt::format("{} is given twice", name));
  }
  scan.names.push_back(name);
}

/// Every combination, with the last name varying fastest.
ScanRequest product(const Value::List& varied) {
  ScanRequest scan{{}, {{}}};
  for (const Value& given : varied) {
    const Value value = given.with_name();
    if (value.name.empty())
      value.refuse(fmt::format("expected NAME=LIST, such as K=0.1:2:0.1, not '{}'", value.text()));
    add_name(scan, value.name, "vary");
    const std::vector<double> list = value.numbers();
    check_point_count(scan.points.size() * list.size(), "vary");
    for (const std::vector<double>& start : std::exchange(scan.points, {})) {
      for (const double number : list) scan.points.emplace_back(start).push_back(number);
    }
  }
  return scan;
}

std::optional<double> value_of_formula(const std::string& cell) {
  try {
    return Value{cell}.number();
  } catch (const InvalidInput&) {
    return std::nullopt;
  }
}

/// The row that names parameters. Without one, the last above the values that is all names, or failing that
/// the last of any kind. A comment serves only where there is nothing else.
const io::Row& header_of(const io::TableReader& table) {
  const io::Row* keyed = table.keyed_header();
  const auto is_nearer = [&](const io::Row& row) { return !row.is_comment && row.line > keyed->line; };
  if (keyed != nullptr && (!keyed->is_comment || std::ranges::none_of(table.heading(), is_nearer)))
    return *keyed;
  if (table.heading().empty()) return table.first_row();
  const auto rank = [&](const io::Row& row) {
    const auto is_named = [](const std::string& cell) { return std::ranges::all_of(cell, is_in_name); };
    return std::tuple(!row.is_comment, row.cells.size() >= table.first_row().cells.size(),
                      std::ranges::all_of(row.cells, is_named), row.line);
  };
  return *std::ranges::max_element(table.heading(), {}, rank);
}

/// Sorts the columns of a table into parameters and labels, and gathers their cells.
class PointColumns {
 public:
  /// A column with an empty heading is neither. If none is a parameter, all are taken for such, and refused
  /// later.
  PointColumns(const io::Cells& header, const Headings& headings) : headings_(headings) {
    const bool has_parameter = std::ranges::any_of(
        header, [&](const std::string& cell) { return !headings.parameter(cell).empty(); });
    for (std::size_t k = 0; k < header.size(); ++k) {
      if (header[k].empty()) continue;
      const std::string name = has_parameter ? headings.parameter(header[k]) : header[k];
      (name.empty() ? labels_ : parameters_).push_back(k);
      name.empty() ? found_.labels.names.push_back(header[k]) : add_name(found_.request, name, "table");
    }
  }

  /// From functions of the column's index.
  template <class Number, class Text>
  void add_row(const Number& number, const Text& text) {
    std::ranges::transform(parameters_, std::back_inserter(found_.request.points.emplace_back()), number);
    if (!labels_.empty())
      std::ranges::transform(labels_, std::back_inserter(found_.labels.rows.emplace_back()), text);
    check_point_count(found_.request.points.size(), "table");
  }

  /// Whether the last row is a spreadsheet's total: it says so, and a number in it is the sum of its column.
  [[nodiscard]] bool ends_with_total() const {
    const auto says_total = [](const std::string& label) {
      const std::string text = io::lower_case(label);
      return text.starts_with("sum") || text.find("total") != std::string::npos;
    };
    const auto& points = found_.request.points;
    if (labels_.empty() || points.size() < 3 || std::ranges::none_of(found_.labels.rows.back(), says_total))
      return false;
    for (std::size_t k = 0; k < parameters_.size(); ++k) {
      double sum = 0;
      for (std::size_t row = 0; row + 1 < points.size(); ++row) sum += points[row][k];
      if (std::abs(points.back()[k] - sum) < 1e-3 * std::abs(sum)) return true;
    }
    return false;
  }

  /// Numbers may have been meant for a parameter.
  ScanPoints finish(Report& report) {
    for (std::size_t k = 0; k < labels_.size(); ++k) {
      const auto numbers = std::ranges::count_if(
          found_.labels.rows, [&](const io::Cells& row) { return io::read_number(row[k]).has_value(); });
      if (2 * numbers >= std::ssize(found_.labels.rows))
        report.warn(headings_.check_label(found_.labels.names[k]));
    }
    return std::move(found_);
  }

 private:
  const Headings& headings_;
  std::vector<std::size_t> parameters_, labels_;
  ScanPoints found_;
};

/// A unit is no number with a slip in it, as 0.5x is, nor a word for a missing one.
bool may_be_unit(const std::string& cell) {
  constexpr std::array missing{"na", "n/a", "#n/a", "null", "?"};
  const std::size_t start = cell.find_first_not_of("+-.(");
  if (start != std::string::npos && is_ascii_digit(cell[start])) return cell.substr(start).starts_with("1/");
  return std::ranges::count(missing, io::lower_case(cell)) == 0;
}

/// One row between the header and the numbers may hold units, if it has one for some parameter.
void check_units(const io::TableReader& table, const io::Row& header, Report& report) {
  const std::vector<std::size_t> keys = table.key_columns(header);
  bool is_first = true;
  for (const io::Row& row : table.heading()) {
    if (row.is_comment || row.cells == header.cells) continue;
    if (row.line < header.line) {
      if (!keys.empty() && table.key_columns(row).size() == keys.size() &&
          row.cells.size() >= header.cells.size())
        table.refuse(row.line, fmt::format("this row or line {} may be the header. Start the other with #.",
                                           header.line));
      continue;
    }
    io::Cells units;
    for (const std::size_t k : keys) {
      if (k < row.cells.size() && !row.cells[k].empty()) units.push_back(row.cells[k]);
    }
    const auto is_unit = [&](const std::string& cell) { return may_be_unit(cell) && !table.is_value(cell); };
    if (!std::exchange(is_first, false) || units.empty() || !std::ranges::all_of(units, is_unit)) {
      const auto text = std::ranges::find_if(units, [&](const auto& cell) { return !table.is_value(cell); });
      table.refuse(row.line, text == units.end() ? "a parameter's number is missing"
                                                 : fmt::format("{} is not a number", io::shown(*text)));
    }
    report.warn(
        fmt::format("line {} of the table is taken for units and skipped; nothing is converted", row.line));
  }
}

ScanPoints parse_table(std::string bytes, const std::string& path, const Headings& headings, Report& report) {
  io::TableReader table(std::move(bytes), path, value_of_formula,
                        [&](const std::string& cell) { return !headings.matches(cell).empty(); });
  if (table.first_row().cells.empty()) {
    if (const io::Row* header = table.keyed_header())
      table.refuse(
          header->line,
          "the table has no points: no row of numbers follows this one, which is taken for its header");
    throw InvalidInput(
        "table", fmt::format("'{}' has no points: it needs a header of names, then rows of numbers", path));
  }
  const io::Row& header = header_of(table);
  PointColumns columns = [&] {
    try {
      return PointColumns(header.cells, headings);
    } catch (const InvalidInput& error) {
      table.refuse(header.line, error.reason());
    }
  }();
  check_units(table, header, report);
  std::size_t last_line = 0;
  table.for_each_row(header, [&](const io::Row& row) {
    last_line = row.line;
    for (std::size_t k = 1; k < row.cells.size(); ++k) {
      if (header.cells[k].empty() && !row.cells[k].empty())
        table.refuse(header.line, fmt::format("column {} has no name", k + 1));
    }
    columns.add_row([&](std::size_t k) { return table.number(row, k); },
                    [&](std::size_t k) { return k < row.cells.size() ? row.cells[k] : ""; });
  });
  if (columns.ends_with_total())
    table.refuse(last_line, "this row looks like a total. Start it with #, or relabel it if it is a point.");
  return columns.finish(report);
}

ScanPoints from_columns(const Value& table, const Headings& headings, Report& report) {
  io::Cells header;
  std::vector<Value::List> cells;
  for (const Value& column : table.items(',')) {
    header.push_back(column.name);
    const bool is_label = column.as<Value::List>() != nullptr && headings.parameter(column.name).empty();
    cells.push_back(is_label ? *column.as<Value::List>() : column.items(','));
    if (cells.back().size() != cells.front().size()) table.refuse("the columns differ in length");
  }
  if (cells.front().empty()) table.refuse("the columns are empty");
  PointColumns columns(header, headings);
  for (std::size_t row = 0; row < cells.front().size(); ++row) {
    columns.add_row(
        [&](std::size_t k) {
          return Value{cells[k][row].content, "", "table"}.number();
        },
        [&](std::size_t k) { return cells[k][row].text(); });
  }
  return columns.finish(report);
}

}  // namespace

ScanPoints read_points(const Request& request, Report& report) {
  const Value* table = request.find("table");
  if (request.has("vary") == (table != nullptr)) {
    throw InvalidInput("", table != nullptr ? "give either --vary or --table, not both"
                                            : "nothing to scan: give --vary NAME=LIST or --table FILE");
  }
  if (table == nullptr) return {product(request.all("vary"))};
  const Headings headings(request);
  if (table->as<Value::List>() != nullptr) return from_columns(*table, headings, report);
  try {
    return parse_table(io::read_file(table->text(), "table", largest_table_in_mib), table->text(), headings,
                       report);
  } catch (const InvalidInput& error) {
    table->refuse(error.reason());
  }
}

}  // namespace specvmm::app
