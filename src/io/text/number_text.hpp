/// Numbers as people and their programs write them.
#pragma once

#include <optional>
#include <string_view>

namespace specvmm::io {

struct WrittenNumber {
  /// NaN or infinite if it was written so, or lies outside the range of double precision.
  double value = 0;
  /// The decimal mark: '.', ',' or, if there is none, 0.
  char mark = 0;
  /// As in 1,234 and 1.234, the mark could also separate thousands.
  bool may_be_grouped = false;
  /// The power of ten that the last digit stands for.
  int last_place = 0;
};

/// Accepts a decimal comma, a plus sign, a typographic minus, and Fortran's exponents: 1.0D-3 and 0.1-100.
std::optional<WrittenNumber> read_number(std::string_view text);

}  // namespace specvmm::io
