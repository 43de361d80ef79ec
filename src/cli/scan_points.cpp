#include "cli/scan_points.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "cli/text.hpp"
#include "io/table.hpp"

namespace specvmm::cli {
namespace {

using studies::ScanPoints;

constexpr int most_points = 1'000'000;
/// The decimal digits that survive a few operations in double precision.
constexpr int clean_digits = 15;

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

/// a, a ± step, ... as far as b, rounded in decimal so that 0.1:0.3:0.1 has 0.3 itself.
void add_steps(std::vector<double>& list, double a, double b, double step) {
  if (step == 0) throw InvalidInput("vary", "the step must not be 0");
  if (step < 0 && b > a) throw InvalidInput("vary", fmt::format("a step of {} leads away from {}", step, b));
  if (a == b) return list.push_back(a);
  step = std::copysign(step, b - a);
  const double size = std::max(std::abs(a), std::abs(b));
  const double slack = 1e-15 * size / std::abs(step);
  const double steps = (b - a) / step;
  check_count(steps, "vary");
  if (slack > 1e-3)
    throw InvalidInput("vary", fmt::format("a step of {} is lost in rounding beside {}", step, size));
  const int places = std::max(clean_digits - 1 - static_cast<int>(std::floor(std::log10(size))), 0);
  list.push_back(a);
  for (int k = 1; k <= steps + slack; ++k) {
    const double value = to_number(fmt::format("{:.{}f}", a + k * step, places), "vary");
    list.push_back(k >= steps - slack ? b : value + 0.0);
  }
}

/// a (b/a)^(k/(count − 1)) for k = 0, ..., count − 1.
void add_logs(std::vector<double>& list, double a, double b, int count) {
  if (a == 0 || b == 0 || (a < 0) != (b < 0)) {
    throw InvalidInput("vary", "the ends of log:a:b:count must have the same sign, and must not be 0");
  }
  const long double first = std::log10(std::abs(static_cast<long double>(a)));
  const long double last = std::log10(std::abs(static_cast<long double>(b)));
  list.push_back(a);
  for (int k = 1; k < count - 1; ++k) {
    const auto size = static_cast<double>(std::pow(10.0L, first + (last - first) * k / (count - 1)));
    list.push_back(to_number(fmt::format("{:.{}g}", std::copysign(size, a), clean_digits), "vary"));
  }
  list.push_back(b);
}

std::vector<double> to_list(const std::string& text) {
  std::vector<double> list;
  for (const std::string& item : split(text, ',')) {
    const std::vector<std::string> parts = split(item, ':');
    const auto number = [&](std::size_t k) { return to_number(parts[k], "vary"); };
    if (parts.size() == 1) {
      list.push_back(number(0));
    } else if (parts.size() == 3 && parts[0] != "log") {
      add_steps(list, number(0), number(1), number(2));
    } else if (parts.size() == 4 && parts[0] == "log") {
      add_logs(list, number(1), number(2), to_integer(parts[3], "vary", 2, most_points));
    } else {
      throw InvalidInput("vary", fmt::format("'{}' is not a number, a:b:step or log:a:b:count", item));
    }
    check_count(static_cast<double>(list.size()), "vary");
  }
  return list;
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
    count *= lists.emplace_back(to_list(text.substr(equals + 1))).size();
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
