/// Splits a formula into numbers, names and symbols, and reports errors at their place in it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace specvmm::formula {

struct Token {
  enum class Type { number, name, symbol, end };

  Type type = Type::end;
  /// In the standard spelling: "^" for "**", "-" for a typographic minus.
  std::string_view text;
  /// In bytes from the start of the formula.
  std::size_t offset = 0;
  double value = 0;
};

class Lexer {
 public:
  /// Errors name `option`. Both arguments must outlive the lexer.
  Lexer(std::string_view text, const std::string& option);

  [[nodiscard]] const Token& peek() const { return token_; }
  Token take();
  /// Takes the next token if it is this symbol.
  bool accept(std::string_view symbol);

  /// Throws InvalidInput: "`fault` at column N. `hint`", then the formula, and a caret under the place.
  [[noreturn]] void fail(std::size_t offset, std::string_view fault, std::string_view hint = "") const;

 private:
  Token scan();
  Token scan_number();
  bool skip(std::string_view spelling);

  std::string_view text_;
  const std::string& option_;
  std::size_t offset_ = 0;
  Token token_;
};

/// Whether this is a letter or underscore, followed by letters, digits and underscores.
bool is_name(std::string_view text);

/// The start of a user's text, as one line of valid UTF-8 for a message.
std::string printable(std::string_view text);

}  // namespace specvmm::formula
