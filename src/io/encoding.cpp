#include "io/encoding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>

#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

using namespace std::string_view_literals;

constexpr std::uint64_t replacement = 0xFFFD;
constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

bool is_character(std::uint64_t code) { return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF); }

int utf8_length(std::uint64_t code) { return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4; }

void append_utf8(std::string& text, std::uint64_t code) {
  const int more = utf8_length(code) - 1;
  text += static_cast<char>(std::array{0, 0xC0, 0xE0, 0xF0}[more] | code >> 6 * more);
  for (int k = more - 1; k >= 0; --k) text += static_cast<char>(0x80 | (code >> 6 * k & 0x3F));
}

/// The bytes in the first character, or 0 if it is not UTF-8.
int character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return 1;
  const int length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead > 0xF7 || std::ssize(text) < length) return 0;
  std::uint64_t code = lead & 0x7F >> length;
  for (int k = 1; k < length; ++k) {
    if ((text[k] & 0xC0) != 0x80) return 0;
    code = code << 6 | (text[k] & 0x3F);
  }
  return is_character(code) && utf8_length(code) == length ? length : 0;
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

std::string read_file(const std::string& path, const std::string& option, std::size_t limit_in_mib) {
  const auto failure = [&] { return fmt::format("cannot read '{}': {}", path, std::strerror(errno)); };
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"));
  if (!file) throw InvalidInput(option, failure());
  std::string bytes;
  std::array<char, 1 << 16> buffer;
  while (std::feof(file.get()) == 0) {
    bytes.append(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), file.get()));
    if (std::ferror(file.get()) != 0) {
      if (errno == EISDIR) throw InvalidInput(option, failure());
      throw FileError(failure());
    }
    if (bytes.size() > limit_in_mib << 20)
      throw InvalidInput(option, fmt::format("'{}' is larger than the limit of {} MiB", path, limit_in_mib));
  }
  return bytes;
}

std::string from_wide(std::string_view bytes, std::size_t unit, bool is_big_endian) {
  std::string text;
  for (; bytes.size() >= unit; bytes.remove_prefix(unit)) {
    std::uint64_t code = to_unsigned(bytes.substr(0, unit), is_big_endian);
    const std::uint64_t next = to_unsigned(bytes.substr(unit, unit), is_big_endian);
    if (unit == 2 && code >> 10 == 0x36 && next >> 10 == 0x37) {
      code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
      bytes.remove_prefix(unit);
    }
    append_utf8(text, is_character(code) ? code : replacement);
  }
  if (!bytes.empty()) append_utf8(text, replacement);
  return text;
}

std::string valid_utf8(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const int length = character_length(text);
    length == 0 ? append_utf8(valid, replacement) : void(valid += text.substr(0, length));
    text.remove_prefix(std::max(length, 1));
  }
  return valid;
}

std::string decode_text(std::string bytes, const std::string& name) {
  refuse_binary(bytes, name);
  std::string text = from_any_width(std::move(bytes));
  if (std::ranges::any_of(text, [](unsigned char c) { return c >= 0x80; })) text = valid_utf8(text);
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
         {" ", "\t", "\n", "\f", "\u00A0", "\u2009", "\u200B", "\u202F", "\u3000"}) {
      while (text.starts_with(blank)) text.remove_prefix(blank.size());
      while (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

}  // namespace specvmm::io
