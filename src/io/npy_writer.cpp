#include "io/npy_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "io/encoding.hpp"
#include "io/npy.hpp"

namespace specvmm::io {
namespace {

std::u32string code_points(std::string_view text) {
  std::u32string letters;
  for (const unsigned char byte : valid_utf8(text)) {
    const int ones = std::countl_one(byte);
    if (ones != 1) letters += U'\0';
    letters.back() = letters.back() << 6 | (byte & (0x7FU >> ones));
  }
  return letters;
}

}  // namespace

std::string npy_header(std::string_view type, const NpyShape& shape) {
  constexpr std::size_t alignment = 64;
  std::string text = fmt::format("{{'descr': '{}{}', 'fortran_order': False, 'shape': ({}{}), }}",
                                 std::endian::native == std::endian::big ? '>' : '<', type,
                                 fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
  text.append(alignment - 1 - (10 + text.size()) % alignment, ' ').push_back('\n');
  return std::string(NpyArray::magic) +
         std::string{1, 0, static_cast<char>(text.size() & 0xff), static_cast<char>(text.size() >> 8)} + text;
}

std::string npy_texts(const std::vector<std::string>& texts, const NpyShape& shape) {
  std::vector<std::u32string> items;
  std::size_t width = 1;
  for (const std::string& text : texts) width = std::max(width, items.emplace_back(code_points(text)).size());
  std::string bytes = npy_header(fmt::format("U{}", width), shape);
  for (std::u32string& letters : items) {
    letters.resize(width);
    bytes.append(reinterpret_cast<const char*>(letters.data()), width * sizeof(char32_t));
  }
  return bytes;
}

}  // namespace specvmm::io
