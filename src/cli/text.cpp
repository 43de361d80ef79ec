#include "cli/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/suggest.hpp"
#include "formula/formula.hpp"
#include "io/encoding.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::cli {

std::string trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return "";
  return std::string(text.substr(first, text.find_last_not_of(blanks) + 1 - first));
}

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

double to_number(const std::string& text, const std::string& option) {
  if (text.empty()) throw InvalidInput(option, "a number is missing");
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (stop != end) {
    value = formula::constant(text, option);
  } else if (error != std::errc()) {
    throw InvalidInput(option, fmt::format("'{}' is outside the range of double precision", text));
  }
  if (!std::isfinite(value)) throw InvalidInput(option, fmt::format("'{}' is not a finite number", text));
  return value;
}

double to_positive(const std::string& text, const std::string& option) {
  const double value = to_number(text, option);
  if (value <= 0) throw InvalidInput(option, fmt::format("must be positive, not {}", text));
  return value;
}

int to_integer(const std::string& text, const std::string& option, int lowest, int highest) {
  const double value = to_number(text, option);
  if (value != std::floor(value) || value < lowest || value > highest) {
    throw InvalidInput(option,
                       fmt::format("must be a whole number from {} to {}, not {}", lowest, highest, text));
  }
  return static_cast<int>(value);
}

std::vector<int> to_axis_integers(const std::string& text, const std::string& option, std::size_t dimension,
                                  int lowest, int highest) {
  std::vector<int> values;
  for (const std::string& piece : split(text, ','))
    values.push_back(to_integer(piece, option, lowest, highest));
  if (values.size() != 1 && values.size() != dimension) {
    throw InvalidInput(option, fmt::format("give one number, or one for each of the {} axes, not {}",
                                           dimension, values.size()));
  }
  values.resize(dimension, values.front());
  return values;
}

std::size_t to_choice(const std::string& text, const std::string& option,
                      const std::vector<std::string>& names) {
  const auto found = std::ranges::find(names, io::lower_case(text));
  if (found != names.end()) return found - names.begin();
  throw InvalidInput(option, fmt::format("unknown value '{}'.{} The choices are {}.", text,
                                         suggestion(text, names), fmt::join(names, ", ")));
}

}  // namespace specvmm::cli
