/// The built-in names of position and of the derivatives of u.
#pragma once

#include <span>
#include <string_view>

#include "formula/graph.hpp"

namespace specvmm::formula {

struct Variable {
  std::string_view name;
  NodeId (*make)(Graph&);
  /// The least dimension in which it exists.
  int dimension = 2;
};

std::span<const Variable> variables();

/// The variable of this name, or null.
const Variable* find_variable(std::string_view name);

}  // namespace specvmm::formula
