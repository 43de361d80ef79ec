#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "formula/jet.hpp"

namespace specvmm::formula {

/// The values of the scalar names: the parameters, "eps" and, in time-dependent problems, "t".
using Parameters = std::map<std::string, double, std::less<>>;

class Enclosure;
class Graph;
class Tape;
/// The place of a node in its Graph.
using NodeId = int;

/// A compiled formula of position and parameters. Cheap to copy and thread-safe.
class Formula {
 public:
  /// The constant 0.
  Formula();
  /// Compiles a node that does not depend on u.
  Formula(const Graph& graph, NodeId root);

  /// Whether it depends on a parameter, "eps", "t", or the coordinate "x", "y" or "z" (also through r).
  [[nodiscard]] bool uses(std::string_view name) const;
  [[nodiscard]] bool uses_position() const;
  /// Whether it uses a function that the caller computes, such as gridded data.
  [[nodiscard]] bool has_externals() const;
  /// The value of a formula that does not use position.
  [[nodiscard]] double value(const Parameters& parameters) const;
  /// Values at `count` points, any number of them.
  void evaluate(const Parameters& parameters, std::size_t count, const Points& points, double* values) const;

  [[nodiscard]] const Enclosure& enclosure() const { return *enclosure_; }

 private:
  std::shared_ptr<const Tape> tape_;
  std::shared_ptr<const Enclosure> enclosure_;
};

/// The value of a formula without names, such as "1/3" or "pi/2". Throws InvalidInput for `option`, also when
/// the value is not finite.
double constant(std::string_view text, const std::string& option);

}  // namespace specvmm::formula
