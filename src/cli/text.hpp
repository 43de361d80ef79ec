/// Reading options' values, whatever the locale. Each function throws InvalidInput for `option`.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace specvmm::cli {

std::string trim(std::string_view text);

/// The trimmed pieces between the separators that are outside parentheses.
std::vector<std::string> split(std::string_view text, char separator);

/// A finite number, or a formula of numbers such as "1/3".
double to_number(const std::string& text, const std::string& option);
double to_positive(const std::string& text, const std::string& option);
int to_integer(const std::string& text, const std::string& option, int lowest, int highest);

/// A whole number for each axis, from one for all or one for each.
std::vector<int> to_axis_integers(const std::string& text, const std::string& option, std::size_t dimension,
                                  int lowest, int highest);

/// The position of the text among `names`.
std::size_t to_choice(const std::string& text, const std::string& option,
                      const std::vector<std::string>& names);

}  // namespace specvmm::cli
