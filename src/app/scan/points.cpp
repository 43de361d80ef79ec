#include "app/scan/points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "base/ascii.hpp"
#include "equations/family.hpp"
#include "io/text/encoding.hpp"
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

/// eps, the parameters, and every word of the formulas: all the names that a scan could vary.
std::set<std::string> known_names(const Request& request) {
  std::string text = "eps";
  for (const Value* value : request.all_named(parameter_prefix))
    text += fmt::format(" {} {}", value->name, value->text());
  for (const char* key : {"pde", "f", "g", "obstacle", "exact", "domain", "bc-value"})
    text += " " + request.text(key);
  if (request.has("equation"))
    text +=
        fmt::format(" {}", equations::find_family(io::lower_case(request.text("equation"))).parameter.name);
  std::set<std::string> names;
  for (auto start = text.begin(); start != text.end();) {
    const auto end = std::find_if_not(start, text.end(), is_in_name);
    names.emplace(start, end);
    start = std::find_if(end, text.end(), is_in_name);
  }
  return names;
}

/// The known name that a column's heading spells, in its own letter case or else in any.
std::string name_for(const std::string& heading, const std::set<std::string>& known) {
  if (known.contains(heading)) return heading;
  std::vector<std::string> matches;
  std::ranges::copy_if(known, std::back_inserter(matches), [&](const std::string& name) {
    return io::lower_case(name) == io::lower_case(heading);
  });
  if (matches.size() > 1)
    throw InvalidInput("table", fmt::format("'{}' may mean {} or {}", heading, matches[0], matches[1]));
  return matches.empty() ? heading : matches[0];
}

std::optional<double> value_of_formula(const std::string& cell) {
  try {
    return Value{cell}.number();
  } catch (const InvalidInput&) {
    return std::nullopt;
  }
}

/// The last row above the values that is all names, or failing that the last of any kind. A comment serves
/// only where there is nothing else.
const io::Row& header_of(const io::TableReader& table) {
  if (table.heading().empty()) return table.first_row();
  const auto rank = [&](const io::Row& row) {
    const auto is_named = [](const std::string& cell) { return std::ranges::all_of(cell, is_in_name); };
    return std::tuple(!row.is_comment, row.cells.size() >= table.first_row().cells.size(),
                      std::ranges::all_of(row.cells, is_named), row.line);
  };
  return *std::ranges::max_element(table.heading(), {}, rank);
}

ScanRequest parse_table(std::string bytes, const std::string& path, const std::set<std::string>& known) {
  io::TableReader table(std::move(bytes), path, value_of_formula);
  if (table.first_row().cells.empty()) {
    throw InvalidInput(
        "table", fmt::format("'{}' has no points: it needs a header of names, then rows of numbers", path));
  }
  const io::Row& header = header_of(table);
  ScanRequest scan;
  try {
    for (const std::string& cell : header.cells) {
      if (!cell.empty()) add_name(scan, name_for(cell, known), "table");
    }
  } catch (const InvalidInput& error) {
    table.refuse(header.line, error.reason());
  }
  for (const io::Row& row : table.heading()) {
    if (row.line > header.line && !row.is_comment)
      table.refuse(row.line, fmt::format("expected a row of numbers, but this one ends with {}",
                                         io::shown(row.cells.back())));
  }
  table.for_each_row(header, [&](const io::Row& row) {
    std::vector<double>& point = scan.points.emplace_back();
    for (std::size_t column = 0; column < header.cells.size(); ++column) {
      if (!header.cells[column].empty()) {
        point.push_back(table.number(row, column));
      } else if (column > 0 && column < row.cells.size() && !row.cells[column].empty()) {
        table.refuse(header.line, fmt::format("column {} has no name", column + 1));
      }
    }
    check_point_count(scan.points.size(), "table");
  });
  return scan;
}

ScanRequest from_columns(const Value& table, const std::set<std::string>& known) {
  ScanRequest scan;
  for (const Value& column : table.items(',')) {
    add_name(scan, name_for(column.name, known), "table");
    const Value::List cells = column.items(',');
    check_point_count(cells.size(), "table");
    if (scan.points.empty()) scan.points.resize(cells.size());
    if (cells.size() != scan.points.size()) table.refuse("the columns differ in length");
    for (std::size_t row = 0; row < cells.size(); ++row) scan.points[row].push_back(cells[row].number());
  }
  return scan;
}

}  // namespace

ScanRequest read_points(const Request& request) {
  const Value* table = request.find("table");
  if (request.has("vary") == (table != nullptr)) {
    throw InvalidInput("", table != nullptr ? "give either --vary or --table, not both"
                                            : "nothing to scan: give --vary NAME=LIST or --table FILE");
  }
  if (table == nullptr) return product(request.all("vary"));
  const std::set<std::string> known = known_names(request);
  if (table->as<Value::List>() != nullptr) return from_columns(*table, known);
  try {
    return parse_table(io::read_file(table->text(), "table", largest_table_in_mib), table->text(), known);
  } catch (const InvalidInput& error) {
    table->refuse(error.reason());
  }
}

}  // namespace specvmm::app
