#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "formula/jet.hpp"

namespace specvmm::formula {

/// The values of the scalar names: the parameters, "eps" and, in time-dependent problems, "t".
using Parameters = std::map<std::string, double, std::less<>>;

/// A compiled formula of position and parameters. Cheap to copy and thread-safe.
class Formula {
 public:
  /// Whether it depends on a parameter, "eps", "t", or the coordinate "x", "y" or "z" (also through r).
  [[nodiscard]] bool uses(std::string_view name) const;
  [[nodiscard]] bool uses_position() const;
  /// The value of a formula that does not use position.
  [[nodiscard]] double value(const Parameters& parameters) const;
  /// Values at `count` points, any number of them.
  void evaluate(const Parameters& parameters, std::size_t count, const Points& points, double* values) const;
};

}  // namespace specvmm::formula
