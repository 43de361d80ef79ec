/// Classes of characters. Those of <cctype> change with the host's locale.
#pragma once

namespace specvmm {

constexpr bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }
constexpr char ascii_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
/// A letter, a digit or an underscore.
constexpr bool is_in_name(char c) {
  return is_ascii_digit(c) || c == '_' || (ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z');
}

}  // namespace specvmm
