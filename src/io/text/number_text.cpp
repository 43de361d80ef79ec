#include "io/text/number_text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

namespace specvmm::io {
namespace {

/// Removes a sign from the front of the text, and returns it as "-", "+" or "".
std::string_view take_sign(std::string_view& text) {
  for (const std::string_view sign : {"+", "-", "−", "–", "‐", "‑", "－"}) {
    if (!text.starts_with(sign)) continue;
    text.remove_prefix(sign.size());
    return sign == "+" ? "+" : "-";
  }
  return "";
}

std::string_view take_digits(std::string_view& text) {
  const auto* end = std::ranges::find_if(text, [](char c) { return c < '0' || c > '9'; });
  const std::string_view digits = text.substr(0, end - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

/// Removes one of these characters from the front of the text, and returns it, or else 0.
char take_any(std::string_view& text, std::string_view characters) {
  if (text.empty() || characters.find(text.front()) == std::string_view::npos) return 0;
  const char taken = text.front();
  text.remove_prefix(1);
  return taken;
}

std::optional<WrittenNumber> read_non_finite(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || std::isfinite(value)) return std::nullopt;
  return WrittenNumber{value};
}

}  // namespace

std::optional<WrittenNumber> read_number(std::string_view text) {
  const bool is_negative = take_sign(text) == "-";
  const std::string_view whole = take_digits(text);
  WrittenNumber number{.mark = take_any(text, ".,")};
  const std::string_view fraction = take_digits(text);
  if (whole.empty() && fraction.empty()) return number.mark == 0 ? read_non_finite(text) : std::nullopt;
  number.may_be_grouped =
      text.empty() && fraction.size() == 3 && !whole.empty() && whole.size() <= 3 && whole.front() != '0';

  thread_local std::string plain;
  plain.assign(whole).append(".").append(fraction);
  int exponent = 0;
  if (!text.empty()) {
    const bool has_letter = take_any(text, "eEdD") != 0;
    const std::string_view sign = take_sign(text);
    const std::string_view digits = take_digits(text);
    if (digits.empty() || !text.empty() || !(has_letter || (number.mark == '.' && digits.size() == 3)))
      return std::nullopt;
    plain.append("e").append(sign).append(digits);
    std::from_chars(digits.data(), digits.data() + digits.size(), exponent);
    exponent = std::min(exponent, 1000) * (sign == "-" ? -1 : 1);
  }
  number.last_place = exponent - static_cast<int>(std::min<std::size_t>(fraction.size(), 1000));
  if (std::from_chars(plain.data(), plain.data() + plain.size(), number.value).ec != std::errc())
    number.value = std::nan("");
  if (is_negative) number.value = -number.value;
  return number;
}

}  // namespace specvmm::io
