#include "io/text/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <memory>
#include <utility>

#include "base/ascii.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

struct Encoding {
  const char* name;
  /// The bytes in a code unit.
  std::size_t unit;
  /// U+FFFD.
  std::string_view replacement;
};

constexpr Encoding utf8{"UTF-8", 1, "\uFFFD"};
constexpr Encoding utf16le{"UTF-16LE", 2, "\xFD\xFF"};
constexpr Encoding utf16be{"UTF-16BE", 2, "\xFF\xFD"};
constexpr Encoding utf32le{"UTF-32LE", 4, "\xFD\xFF\0\0"sv};
constexpr Encoding utf32be{"UTF-32BE", 4, "\0\0\xFF\xFD"sv};

/// Each code unit that is part of no character becomes U+FFFD.
std::string convert(std::string_view bytes, const Encoding& from, const Encoding& to) {
  iconv_t opened = ::iconv_open(to.name, from.name);
  if (reinterpret_cast<std::intptr_t>(opened) == -1)
    throw Error(fmt::format("cannot convert {} to {}: {}", from.name, to.name, std::strerror(errno)));
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> converter(opened, ::iconv_close);
  std::string text;
  std::array<char, 1 << 14> buffer;
  while (!bytes.empty()) {
    char* in = const_cast<char*>(bytes.data());
    char* out = buffer.data();
    std::size_t left = bytes.size();
    std::size_t room = buffer.size();
    ::iconv(converter.get(), &in, &left, &out, &room);
    const bool is_malformed = left > 0 && errno != E2BIG;
    text.append(buffer.data(), out);
    if (is_malformed) text += to.replacement;
    bytes.remove_prefix(bytes.size() - left + (is_malformed ? std::min(from.unit, left) : 0));
  }
  return text;
}

/// By the mark, or else by the zero bytes of the first two characters, if those are Latin.
std::string from_any_width(std::string bytes) {
  if (bytes.size() < 4) return bytes;
  for (const std::size_t unit : {4, 2}) {
    for (const bool is_big_endian : {false, true}) {
      const auto code = [&](std::size_t k) {
        return to_unsigned(std::string_view(bytes).substr(k * unit, unit), is_big_endian);
      };
      const auto is_latin = [&](std::size_t k) { return code(k) > 0 && code(k) < 0x100; };
      if (code(0) == 0xFEFF || (is_latin(0) && is_latin(1))) return from_wide(bytes, unit, is_big_endian);
    }
  }
  return bytes;
}

void refuse_binary(std::string_view bytes, const std::string& name) {
  constexpr std::pair<std::string_view, std::string_view> formats[] = {
      {"PK\x03\x04", "a workbook or another zip archive. Save the values as CSV"},
      {"\xD0\xCF\x11\xE0", "a workbook. Save the values as CSV"},
      {"\x1F\x8B", "compressed. Unpack it with gunzip"},
      {"\xFF\xD8\xFF", "a JPEG image. Save it as PNG"},
      {"II*\0"sv, "a TIFF image. Save it as PNG"},
      {"MM\0*"sv, "a TIFF image. Save it as PNG"},
      {"MATLAB 5", "a MAT-file. Save the values with writematrix"},
      {"\x89HDF", "an HDF5 file. Save the values as CSV"}};
  for (const auto& [start, what] : formats) {
    if (bytes.starts_with(start)) throw InvalidInput("", fmt::format("{}: the file is {}.", name, what));
  }
}

}  // namespace

std::string from_wide(std::string_view bytes, std::size_t unit, bool is_big_endian) {
  if (unit == 2) return convert(bytes, is_big_endian ? utf16be : utf16le, utf8);
  return convert(bytes, is_big_endian ? utf32be : utf32le, utf8);
}

std::string to_utf32(std::string_view text, bool is_big_endian) {
  return convert(text, utf8, is_big_endian ? utf32be : utf32le);
}

std::string valid_utf8(std::string text) {
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return text;
  // From UTF-8 to itself, iconv lets through numbers that are beyond Unicode.
  return convert(convert(text, utf8, utf16le), utf16le, utf8);
}

std::string decode_text(std::string bytes, const std::string& name) {
  refuse_binary(bytes, name);
  std::string text = valid_utf8(from_any_width(std::move(bytes)));
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  std::size_t size = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\0') {
      const auto line = 1 + std::count(text.data(), text.data() + size, '\n');
      throw InvalidInput("", fmt::format("{}:{}: this is not text, as it has a zero byte", name, line));
    }
    if (text[at] == utf8_mark[0] && text.compare(at, utf8_mark.size(), utf8_mark) == 0) {
      at += utf8_mark.size() - 1;
    } else if (text[at] != '\r') {
      text[size++] = text[at];
    } else if (text.compare(at + 1, 1, "\n") != 0 && text.compare(at + 1, 2, "\r\n") != 0) {
      text[size++] = '\n';
    }
  }
  text.resize(size);
  return text;
}

std::string_view without_blanks(std::string_view text) {
  const auto is_plain = [](unsigned char c) { return c > ' ' && c < 0x80; };
  for (std::size_t before = 0; before != text.size() && !text.empty();) {
    if (is_plain(text.front()) && is_plain(text.back())) break;
    before = text.size();
    for (const std::string_view blank :
         {" ", "\t", "\n", "\r", "\f", "\u00A0", "\u2009", "\u200B", "\u202F", "\u3000"}) {
      while (text.starts_with(blank)) text.remove_prefix(blank.size());
      while (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = ascii_lower(c);
  return lower;
}

}  // namespace specvmm::io
