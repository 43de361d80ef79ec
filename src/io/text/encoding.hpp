/// From a file's bytes to UTF-8.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace specvmm::io {

/// The number in at most 8 bytes.
inline std::uint64_t to_unsigned(std::string_view bytes, bool is_big_endian) {
  std::uint64_t value = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k)
    value = value << 8 | static_cast<unsigned char>(bytes[is_big_endian ? k : bytes.size() - 1 - k]);
  return value;
}

/// UTF-16 or UTF-32, by the `unit` of 2 or 4 bytes, as UTF-8. What is malformed becomes U+FFFD.
std::string from_wide(std::string_view bytes, std::size_t unit, bool is_big_endian);
/// The other way, for a unit of 4 bytes.
std::string to_utf32(std::string_view text, bool is_big_endian);

/// The text with U+FFFD for each byte that is not UTF-8.
std::string valid_utf8(std::string text);

/// A text file as valid UTF-8, without byte-order marks and with "\n" ending its lines. UTF-16 and UTF-32 are
/// recognised with or without a mark. No code page is guessed: other bytes outside UTF-8 become U+FFFD.
/// Throws InvalidInput, whose reason opens with `name`, for what is not text.
std::string decode_text(std::string bytes, const std::string& name);

/// The text without the spaces around it, typographic ones included.
std::string_view without_blanks(std::string_view text);

std::string lower_case(std::string_view text);

}  // namespace specvmm::io
