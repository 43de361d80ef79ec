#include "io/text/typed_toml.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/text/encoding.hpp"
#include "io/text/number_text.hpp"

namespace specvmm::io {
namespace {

constexpr std::string_view curly_quotes[] = {"“", "”", "„", "‘", "’"};
constexpr std::string_view no_break_space = "\u00A0";

/// The bytes of the typographic quote that the text starts with, or 0.
std::size_t curly_quote(std::string_view text) {
  const auto* found = std::ranges::find_if(curly_quotes, [&](auto quote) { return text.starts_with(quote); });
  return found == std::end(curly_quotes) ? 0 : found->size();
}

/// The bytes of the TOML string that the text starts with.
std::size_t string_length(std::string_view text) {
  const std::string_view quote = text.substr(0, text.starts_with(std::string(3, text[0])) ? 3 : 1);
  std::size_t at = quote.size();
  while (at < text.size() && !text.substr(at).starts_with(quote))
    at += text[at] == '\\' && text[0] == '"' ? 2 : 1;
  return std::min(at + quote.size(), text.size());
}

std::string strict_value(std::string_view word) {
  std::string lower = lower_case(word);
  if (lower == "true" || lower == "false") return lower;
  const auto number = read_number(word);
  if (!number || !std::isfinite(number->value) || (number->mark == ',' && number->may_be_grouped) ||
      word.ends_with(',')) {
    return std::string(word);
  }
  return fmt::format("{}", number->value);
}

class Rewriter {
 public:
  explicit Rewriter(std::string_view text) : text_(text) {}

  std::string rewrite() && {
    while (!text_.empty()) step();
    return std::move(result_);
  }

 private:
  std::string_view take(std::size_t length) {
    const std::string_view taken = text_.substr(0, length);
    text_.remove_prefix(taken.size());
    return taken;
  }

  void step() {
    const char c = text_.front();
    if (c == '#') {
      result_ += take(text_.find('\n'));
    } else if (c == '"' || c == '\'') {
      result_ += take(string_length(text_));
    } else if (curly_quote(text_) > 0) {
      take_curly_string();
    } else if (text_.starts_with(no_break_space)) {
      take(no_break_space.size());
      result_ += ' ';
    } else if (const std::size_t length = word_length(); length > 0) {
      result_ += in_value_ ? strict_value(take(length)) : take(length);
    } else {
      depth_ += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
      in_value_ = c == '=' || (in_value_ && (c != '\n' || depth_ > 0));
      result_ += take(1);
    }
  }

  void take_curly_string() {
    take(curly_quote(text_));
    result_ += '"';
    while (!text_.empty() && text_.front() != '\n' && text_.front() != '"' && curly_quote(text_) == 0)
      result_ += take(1);
    if (!text_.empty() && text_.front() != '\n') {
      take(std::max<std::size_t>(curly_quote(text_), 1));
      result_ += '"';
    }
  }

  /// In an array, a comma separates elements.
  [[nodiscard]] std::size_t word_length() const {
    const std::string_view ends = depth_ > 0 ? " \t\n#=[]{}\"'," : " \t\n#=[]{}\"'";
    const std::string_view word = text_.substr(0, text_.find_first_of(ends));
    return std::min(word.size(), word.find(no_break_space));
  }

  std::string_view text_;
  std::string result_;
  bool in_value_ = false;
  int depth_ = 0;
};

}  // namespace

std::string as_strict_toml(std::string_view text) { return Rewriter(text).rewrite(); }

}  // namespace specvmm::io
