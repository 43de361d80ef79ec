#include "formula/lexer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>
#include <vector>

#include "base/ascii.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::formula {
namespace {

/// The characters that a message shows on each side of a fault.
constexpr std::size_t shown_width = 40;

/// Each spelling with its standard form. A spelling comes before those that it starts with.
constexpr std::pair<std::string_view, std::string_view> symbols[] = {
    {"(", "("}, {")", ")"},   {"+", "+"},   {"-", "-"},   {"**", "^"},  {"*", "*"},  {"/", "/"}, {"^", "^"},
    {",", ","}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"<", "<"},  {">", ">"}, {"=", "="},
    {"−", "-"}, {"–", "-"},   {"×", "*"},   {"·", "*"},   {"≤", "<="},  {"≥", ">="}, {"≠", "!="}};
constexpr std::string_view typographic_minus = "−";
constexpr std::string_view no_break_space = "\u00a0";

bool is_letter(char c) { return is_in_name(c) && !is_ascii_digit(c); }
bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// The bytes in the printable UTF-8 character that `text` starts with, or 0 if there is none.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0; };
  const int lead = byte(0);
  if (lead < 0xc2 || lead > 0xf4) return lead >= 0x20 && lead < 0x7f ? 1 : 0;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const int lowest = lead == 0xc2 || lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const int highest = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  if (byte(1) < lowest || byte(1) > highest) return 0;
  for (std::size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
  }
  return length;
}

/// One printable character for each column.
std::vector<std::string_view> columns(std::string_view text) {
  std::vector<std::string_view> result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    result.push_back(length > 0 ? text.substr(0, length) : is_space(text[0]) ? " " : "?");
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string excerpt(const std::vector<std::string_view>& characters, std::size_t first, std::size_t last) {
  std::string text = first > 0 ? "..." : "";
  for (std::size_t i = first; i < std::min(last, characters.size()); ++i) text += characters[i];
  return last < characters.size() ? text + "..." : text;
}

std::string_view hint_for(std::string_view character) {
  if (character == "&") return "For 'and', multiply the comparisons: (x > 0)*(y > 0).";
  if (character == "|") return "Write abs(x) for |x|, and max(a, b) for 'a or b'.";
  if (character == ".") return "A data file needs a name: --data NAME=FILE.";
  if (character == "[" || character == "{") return "Use round brackets.";
  if (character == "²" || character == "³") return "Write powers with ^.";
  return character == "π" ? "Write pi." : "";
}

}  // namespace

bool is_name(std::string_view text) {
  return !text.empty() && is_letter(text[0]) && std::ranges::all_of(text, is_in_name);
}

std::string printable(std::string_view text) { return excerpt(columns(text), 0, shown_width); }

Lexer::Lexer(std::string_view text, const std::string& option) : text_(text), option_(option) {
  token_ = scan();
}

Token Lexer::take() { return std::exchange(token_, scan()); }

bool Lexer::accept(std::string_view symbol) {
  if (token_.type != Token::Type::symbol || token_.text != symbol) return false;
  take();
  return true;
}

void Lexer::fail(std::size_t offset, std::string_view fault, std::string_view hint) const {
  const std::size_t column = columns(text_.substr(0, offset)).size();
  const std::size_t first = column > shown_width ? column - shown_width : 0;
  const std::string indent(column - first + (first > 0 ? 3 : 0), ' ');
  throw InvalidInput(option_, fmt::format("{} at column {}.{}{}\n  {}\n  {}^", fault, column + 1,
                                          hint.empty() || hint[0] == ' ' ? "" : " ", hint,
                                          excerpt(columns(text_), first, column + shown_width), indent));
}

bool Lexer::skip(std::string_view spelling) {
  if (offset_ == text_.size() || text_[offset_] != spelling[0] ||
      !text_.substr(offset_).starts_with(spelling)) {
    return false;
  }
  offset_ += spelling.size();
  return true;
}

Token Lexer::scan() {
  do {
    while (offset_ < text_.size() && is_space(text_[offset_])) ++offset_;
  } while (skip(no_break_space));
  const std::size_t start = offset_;
  const std::string_view rest = text_.substr(start);
  if (rest.empty()) return {Token::Type::end, "", start};
  if (is_ascii_digit(rest[0]) || (rest[0] == '.' && rest.size() > 1 && is_ascii_digit(rest[1])))
    return scan_number();
  if (is_letter(rest[0])) {
    while (offset_ < text_.size() && is_in_name(text_[offset_])) ++offset_;
    return {Token::Type::name, rest.substr(0, offset_ - start), start};
  }
  for (const auto& [spelling, standard] : symbols) {
    if (skip(spelling)) return {Token::Type::symbol, standard, start};
  }
  const std::string_view character = rest.substr(0, character_length(rest));
  if (character.empty())
    fail(start, fmt::format("unexpected byte 0x{:02x}", static_cast<unsigned char>(rest[0])));
  fail(start, fmt::format("unexpected character '{}'", character), hint_for(character));
}

Token Lexer::scan_number() {
  const std::size_t start = offset_;
  std::string plain;
  const auto take_digits = [&] {
    const std::size_t before = offset_;
    while (offset_ < text_.size() && is_ascii_digit(text_[offset_])) plain += text_[offset_++];
    return offset_ > before;
  };
  take_digits();
  if (skip(".")) plain += '.';
  take_digits();
  if (const std::size_t mantissa_end = offset_; skip("e") || skip("E") || skip("d") || skip("D")) {
    plain += !skip("+") && (skip("-") || skip(typographic_minus)) ? "e-" : "e";
    if (!take_digits()) offset_ = mantissa_end;
  }
  Token token{Token::Type::number, text_.substr(start, offset_ - start), start};
  if (std::from_chars(plain.data(), plain.data() + plain.size(), token.value).ec != std::errc()) {
    fail(start, "a number outside the range of double precision");
  }
  return token;
}

}  // namespace specvmm::formula
