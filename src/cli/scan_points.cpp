#include "cli/scan_points.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>
#include <tuple>

#include "cli/number_list.hpp"
#include "cli/text.hpp"
#include "equations/family.hpp"
#include "io/encoding.hpp"
#include "io/table_reader.hpp"

namespace specvmm::cli {
namespace {

using studies::ScanPoints;

constexpr int most_scan_points = 1'000'000;
constexpr std::size_t largest_table_in_mib = 256;

bool is_in_name(unsigned char c) { return std::isalnum(c) != 0 || c == '_'; }

void check_point_count(double count, const std::string& option) {
  if (count > most_scan_points) throw InvalidInput(option, "the scan is over the limit of 1,000,000 points");
}

void add_name(ScanPoints& points, const std::string& name, const std::string& option) {
  if (name.empty() || !std::ranges::all_of(name, is_in_name) || std::isdigit(name.front()) != 0) {
    throw InvalidInput(option, fmt::format("expected eps or a parameter's name, not {}", io::shown(name)));
  }
  if (std::ranges::count(points.names, name) > 0) {
    throw InvalidInput(option, fmt::format("{} is given twice", name));
  }
  points.names.push_back(name);
}

/// Every combination, with the last name varying fastest.
ScanPoints product(const std::vector<std::string>& texts) {
  ScanPoints points;
  std::vector<std::vector<double>> lists;
  std::size_t count = 1;
  for (const std::string& text : texts) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) {
      throw InvalidInput("vary", fmt::format("expected NAME=LIST, such as K=0.1:2:0.1, not '{}'", text));
    }
    add_name(points, trim(text.substr(0, equals)), "vary");
    count *= lists.emplace_back(to_list(text.substr(equals + 1), "vary")).size();
    check_point_count(static_cast<double>(count), "vary");
  }
  for (std::size_t index = 0; index < count; ++index) {
    std::size_t stride = count;
    for (const std::vector<double>& list : lists) {
      stride /= list.size();
      points.values.push_back(list[index / stride % list.size()]);
    }
  }
  return points;
}

/// eps, the parameters, and every word of the formulas: all the names that a scan could vary.
std::set<std::string> known_names(const Values& values) {
  std::string text = "eps";
  for (const auto& [name, value] : values.parameters()) text += fmt::format(" {} {}", name, value);
  for (const char* key : {"pde", "f", "g", "exact", "domain", "bc-value"}) {
    if (const std::string* formula = values.find(key)) text += " " + *formula;
  }
  if (const std::string* name = values.find("equation"))
    text += fmt::format(" {}", equations::find_family(io::lower_case(*name)).parameter.name);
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
    return to_number(cell, "table");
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

ScanPoints parse_table(std::string bytes, const std::string& path, const std::set<std::string>& known) {
  io::TableReader table(std::move(bytes), path, value_of_formula);
  if (table.first_row().cells.empty()) {
    throw InvalidInput(
        "table", fmt::format("'{}' has no points: it needs a header of names, then rows of numbers", path));
  }
  const io::Row& header = header_of(table);
  ScanPoints points;
  try {
    for (const std::string& cell : header.cells) {
      if (!cell.empty()) add_name(points, name_for(cell, known), "table");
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
    for (std::size_t column = 0; column < header.cells.size(); ++column) {
      if (!header.cells[column].empty()) {
        points.values.push_back(table.number(row, column));
      } else if (column > 0 && column < row.cells.size() && !row.cells[column].empty()) {
        table.refuse(header.line, fmt::format("column {} has no name", column + 1));
      }
    }
    check_point_count(static_cast<double>(points.size()), "table");
  });
  return points;
}

ScanPoints from_table(const std::string& path, const Values& values) {
  const std::set<std::string> known = known_names(values);
  try {
    return parse_table(io::read_file(path, "table", largest_table_in_mib), path, known);
  } catch (const InvalidInput& error) {
    throw InvalidInput("table", error.reason());
  }
}

}  // namespace

ScanPoints read_points(const Values& values) {
  const std::string* table = values.find("table");
  if (values.has("vary") == (table != nullptr)) {
    throw InvalidInput("", table != nullptr ? "give either --vary or --table, not both"
                                            : "nothing to scan: give --vary NAME=LIST or --table FILE");
  }
  return table != nullptr ? from_table(*table, values) : product(values.all("vary"));
}

}  // namespace specvmm::cli
