/// What the headings of a table of points mean: a parameter, or a label.
#pragma once

#include <set>

#include "app/request.hpp"

namespace specvmm::app {

class Headings {
 public:
  explicit Headings(const Request& request);

  /// The parameters that a heading spells, in its own letter case or else in any, and with or without a unit
  /// in brackets.
  [[nodiscard]] std::vector<std::string> matches(const std::string& heading) const;
  /// The one match. Empty if there is none. Throws InvalidInput if there are two.
  [[nodiscard]] std::string parameter(const std::string& heading) const;
  /// For a column of numbers that is no parameter: a warning. Throws InvalidInput if it looks like a slip.
  [[nodiscard]] std::string check_label(const std::string& heading) const;

 private:
  /// eps, the parameters, and the free words of the formulas: all the names that a scan could vary.
  std::set<std::string> known_{"eps"};
};

}  // namespace specvmm::app
