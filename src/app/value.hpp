/// The value of an option: text from the command line, or what a case file or Python gives.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "io/gridded/data.hpp"
#include "specvmm/saved.hpp"

namespace specvmm::app {

/// A function of the caller's that needs so many arguments. One more than there are coordinates is the time.
struct Callable {
  TimeFunction function;
  std::size_t arguments = 0;

  [[nodiscard]] Function timeless() const {
    return [inner = function](std::size_t count, const std::array<const double*, 3>& points, double* values) {
      inner(count, points, 0, values);
    };
  }
};

/// Text is parsed, whatever the locale, when it is asked for as something else. What cannot be had throws
/// InvalidInput for `option`.
struct Value {
  using List = std::vector<Value>;

  /// A flag has nothing.
  std::variant<std::monostate, std::string, double, List, Callable, io::GriddedData, Saved> content;
  /// That of NAME=VALUE, or of a column.
  std::string name = {};
  /// Its key in the request.
  std::string option = {};

  /// Null if it holds something else.
  template <class Content>
  [[nodiscard]] const Content* as() const {
    return std::get_if<Content>(&content);
  }

  /// As the command line spells it, with the separator between a list's items, and ':' within them.
  [[nodiscard]] std::string text(char separator = ',') const;
  [[nodiscard]] Expression formula() const;
  /// A list's elements, with text cut at the separator. There is at least one.
  [[nodiscard]] List items(char separator) const;

  /// Finite. The text may be a formula of numbers, such as "1/3".
  [[nodiscard]] double number() const;
  [[nodiscard]] double positive() const;
  [[nodiscard]] int integer(int lowest, int highest) const;
  /// A whole number for each axis, from one for all or one for each.
  [[nodiscard]] std::vector<int> axis_integers(std::size_t dimension, int lowest, int highest) const;
  /// From items that are each a number, a:b:step or log:a:b:count.
  [[nodiscard]] std::vector<double> numbers() const;
  [[nodiscard]] std::vector<Interval> box() const;
  /// The position of the text among `names`.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& names) const;

  /// With `name` set, from text that is NAME=VALUE. It stays empty if the text is not.
  [[nodiscard]] Value with_name() const;
  [[noreturn]] void refuse(const std::string& reason) const;
};

std::string trim(std::string_view text);

/// The trimmed pieces between the separators that are outside parentheses.
std::vector<std::string> split(std::string_view text, char separator);

}  // namespace specvmm::app
