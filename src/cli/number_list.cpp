#include "cli/number_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/text.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::cli {
namespace {

constexpr int longest_list = 1'000'000;
/// The decimal digits that survive a few operations in double precision.
constexpr int clean_digits = 15;

void check_count(double count, const std::string& option) {
  if (count > longest_list) throw InvalidInput(option, "the list is over the limit of 1,000,000 points");
}

/// a, a ± step, ... as far as b, rounded in decimal so that 0.1:0.3:0.1 has 0.3 itself.
void add_steps(std::vector<double>& list, double a, double b, double step, const std::string& option) {
  if (step == 0) throw InvalidInput(option, "the step must not be 0");
  if (step < 0 && b > a) throw InvalidInput(option, fmt::format("a step of {} leads away from {}", step, b));
  if (a == b) return list.push_back(a);
  step = std::copysign(step, b - a);
  const double size = std::max(std::abs(a), std::abs(b));
  const double slack = 1e-15 * size / std::abs(step);
  const double steps = (b - a) / step;
  check_count(steps, option);
  if (slack > 1e-3)
    throw InvalidInput(option, fmt::format("a step of {} is lost in rounding beside {}", step, size));
  const int places = std::max(clean_digits - 1 - static_cast<int>(std::floor(std::log10(size))), 0);
  list.push_back(a);
  for (int k = 1; k <= steps + slack; ++k) {
    const double value = to_number(fmt::format("{:.{}f}", a + k * step, places), option);
    list.push_back(k >= steps - slack ? b : value + 0.0);
  }
}

/// a (b/a)^(k/(count − 1)) for k = 0, ..., count − 1.
void add_logs(std::vector<double>& list, double a, double b, int count, const std::string& option) {
  if (a == 0 || b == 0 || (a < 0) != (b < 0)) {
    throw InvalidInput(option, "the ends of log:a:b:count must have the same sign, and must not be 0");
  }
  const long double first = std::log10(std::abs(static_cast<long double>(a)));
  const long double last = std::log10(std::abs(static_cast<long double>(b)));
  list.push_back(a);
  for (int k = 1; k < count - 1; ++k) {
    const auto size = static_cast<double>(std::pow(10.0L, first + (last - first) * k / (count - 1)));
    list.push_back(to_number(fmt::format("{:.{}g}", std::copysign(size, a), clean_digits), option));
  }
  list.push_back(b);
}

}  // namespace

std::vector<double> to_list(const std::string& text, const std::string& option) {
  std::vector<double> list;
  for (const std::string& item : split(text, ',')) {
    const std::vector<std::string> parts = split(item, ':');
    const auto number = [&](std::size_t k) { return to_number(parts[k], option); };
    if (parts.size() == 1) {
      list.push_back(number(0));
    } else if (parts.size() == 3 && parts[0] != "log") {
      add_steps(list, number(0), number(1), number(2), option);
    } else if (parts.size() == 4 && parts[0] == "log") {
      add_logs(list, number(1), number(2), to_integer(parts[3], option, 2, longest_list), option);
    } else {
      throw InvalidInput(option, fmt::format("'{}' is not a number, a:b:step or log:a:b:count", item));
    }
    check_count(static_cast<double>(list.size()), option);
  }
  return list;
}

}  // namespace specvmm::cli
