#include "cli/scan_points.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "cli/number_list.hpp"
#include "cli/text.hpp"
#include "io/table.hpp"

namespace specvmm::cli {
namespace {

using studies::ScanPoints;

constexpr int most_points = 1'000'000;

void check_count(double count, const std::string& option) {
  if (count > most_points) throw InvalidInput(option, "the scan is over the limit of 1,000,000 points");
}

void add_name(ScanPoints& points, const std::string& name, const std::string& option) {
  const auto is_letter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (name.empty() || !std::ranges::all_of(name, is_letter) || std::isdigit(name.front()) != 0) {
    throw InvalidInput(option, fmt::format("expected eps or a parameter's name, not '{}'", name));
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
    check_count(static_cast<double>(count), "vary");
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

ScanPoints from_table(const std::string& path) {
  ScanPoints points;
  io::read_table(path, "table", [&](const io::Cells& cells) {
    if (points.names.empty()) {
      for (const std::string& name : cells) add_name(points, name, "table");
      return;
    }
    for (const std::string& cell : cells) points.values.push_back(to_number(cell, "table"));
    check_count(static_cast<double>(points.size()), "table");
  });
  if (points.values.empty()) {
    throw InvalidInput(
        "table", fmt::format("'{}' has no points: it needs a header of names, then rows of numbers", path));
  }
  return points;
}

}  // namespace

ScanPoints read_points(const Values& values) {
  const std::string* table = values.find("table");
  if (values.has("vary") == (table != nullptr)) {
    throw InvalidInput("", table != nullptr ? "give either --vary or --table, not both"
                                            : "nothing to scan: give --vary NAME=LIST or --table FILE");
  }
  return table != nullptr ? from_table(*table) : product(values.all("vary"));
}

}  // namespace specvmm::cli
