#include "app/value.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <span>

#include "base/suggest.hpp"
#include "formula/formula.hpp"
#include "io/text/encoding.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::app {
namespace {

constexpr int longest_list = 1'000'000;
/// The decimal digits that survive a few operations in double precision.
constexpr int clean_digits = 15;

void check_length(double count, const std::string& option) {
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
  check_length(steps, option);
  if (slack > 1e-3)
    throw InvalidInput(option, fmt::format("a step of {} is lost in rounding beside {}", step, size));
  const int places = std::max(clean_digits - 1 - static_cast<int>(std::floor(std::log10(size))), 0);
  list.push_back(a);
  for (int k = 1; k <= steps + slack; ++k) {
    const double value = Value{fmt::format("{:.{}f}", a + k * step, places)}.number();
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
    list.push_back(Value{fmt::format("{:.{}g}", std::copysign(size, a), clean_digits)}.number());
  }
  list.push_back(b);
}

}  // namespace

std::string Value::text(char separator) const {
  if (const auto* given = as<std::string>()) return *given;
  if (const auto* given = as<double>()) return fmt::format("{}", *given);
  if (const auto* given = as<io::GriddedData>()) return given->source;
  if (as<Saved>() != nullptr) return "<solution>";
  const List* list = as<List>();
  if (list == nullptr) return "";
  std::vector<std::string> texts;
  for (const Value& item : *list) texts.push_back(item.text(':'));
  return fmt::format("{}", fmt::join(texts, std::string(1, separator)));
}

Expression Value::formula() const { return as<double>() != nullptr ? Expression(number()) : text(); }

Value::List Value::items(char separator) const {
  const List* list = as<List>();
  List found;
  for (const Value& item : list != nullptr ? std::span(*list) : std::span(this, 1)) {
    if (const auto* given = item.as<std::string>()) {
      for (std::string& piece : split(*given, separator)) found.push_back({std::move(piece), "", option});
    } else {
      found.push_back({item.content, item.name, option});
    }
  }
  if (found.empty()) refuse("needs a value");
  return found;
}

double Value::number() const {
  double value = 0;
  if (const auto* given = as<double>()) {
    value = *given;
  } else {
    const std::string digits = text();
    if (digits.empty()) refuse("a number is missing");
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, value);
    if (stop != end) {
      value = formula::constant(digits, option);
    } else if (error != std::errc()) {
      refuse(fmt::format("'{}' is outside the range of double precision", digits));
    }
  }
  if (!std::isfinite(value)) refuse(fmt::format("'{}' is not a finite number", text()));
  return value;
}

double Value::positive() const {
  const double value = number();
  if (value <= 0) refuse(fmt::format("must be positive, not {}", text()));
  return value;
}

int Value::integer(int lowest, int highest) const {
  const double value = number();
  if (value != std::floor(value) || value < lowest || value > highest)
    refuse(fmt::format("must be a whole number from {} to {}, not {}", lowest, highest, text()));
  return static_cast<int>(value);
}

std::vector<int> Value::axis_integers(std::size_t dimension, int lowest, int highest) const {
  std::vector<int> values;
  for (const Value& item : items(',')) values.push_back(item.integer(lowest, highest));
  if (values.size() != 1 && values.size() != dimension)
    refuse(fmt::format("give one number, or one for each of the {} axes, not {}", dimension, values.size()));
  values.resize(dimension, values.front());
  return values;
}

std::vector<double> Value::numbers() const {
  std::vector<double> list;
  for (const Value& item : items(',')) {
    const List parts = item.items(':');
    if (parts.size() == 1) {
      list.push_back(parts[0].number());
    } else if (parts.size() == 3 && parts[0].text() != "log") {
      add_steps(list, parts[0].number(), parts[1].number(), parts[2].number(), option);
    } else if (parts.size() == 4 && parts[0].text() == "log") {
      add_logs(list, parts[1].number(), parts[2].number(), parts[3].integer(2, longest_list), option);
    } else {
      refuse(fmt::format("'{}' is not a number, a:b:step or log:a:b:count", item.text(':')));
    }
    check_length(static_cast<double>(list.size()), option);
  }
  return list;
}

std::vector<Interval> Value::box() const {
  // A pair of bounds is an interval.
  const auto is_bound = [](const Value& item) { return item.items(':').size() == 1; };
  if (const List* list = as<List>();
      list != nullptr && list->size() == 2 && std::ranges::all_of(*list, is_bound))
    return {{list->front().formula(), list->back().formula()}};
  std::vector<Interval> sides;
  for (const Value& side : items(',')) {
    const List ends = side.items(':');
    if (ends.size() != 2 || ends[0].text().empty() || ends[1].text().empty())
      refuse(fmt::format("'{}' is not lower:upper; a box looks like 0:2,-1:1", side.text(':')));
    sides.push_back({ends[0].formula(), ends[1].formula()});
  }
  return sides;
}

std::size_t Value::choice(const std::vector<std::string>& names) const {
  const auto found = std::ranges::find(names, io::lower_case(text()));
  if (found != names.end()) return found - names.begin();
  refuse(fmt::format("unknown value '{}'.{} The choices are {}.", text(), suggestion(text(), names),
                     fmt::join(names, ", ")));
}

Value Value::with_name() const {
  const std::string* given = as<std::string>();
  if (!name.empty() || given == nullptr) return *this;
  const std::size_t equals = given->find('=');
  if (equals == std::string::npos || trim(given->substr(0, equals)).empty()) return *this;
  return {given->substr(equals + 1), trim(given->substr(0, equals)), option};
}

void Value::refuse(const std::string& reason) const { throw InvalidInput(option, reason); }

std::string trim(std::string_view text) { return std::string(io::without_blanks(text)); }

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '(') ++depth;
    if (text[i] == ')' && depth > 0) --depth;
    if (text[i] != separator || depth > 0) continue;
    pieces.push_back(trim(text.substr(start, i - start)));
    start = i + 1;
  }
  pieces.push_back(trim(text.substr(start)));
  return pieces;
}

}  // namespace specvmm::app
