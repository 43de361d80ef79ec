/// The built-in names: of position, of the derivatives of u, and of functions.
#pragma once

#include <span>
#include <string_view>

#include <algorithm>
#include "formula/graph.hpp"
#include "formula/operation.hpp"

namespace specvmm::formula {

struct Variable {
  std::string_view name;
  NodeId (*make)(Graph&);
  /// The least dimension in which it exists.
  int dimension = 1;
};

std::span<const Variable> variables();

/// The variable of this name, or null.
const Variable* find_variable(std::string_view name);

struct Function {
  std::string_view name;
  Op op;
  int arguments = 1;
  /// Whether further arguments are folded in, as in max(a, b, c).
  bool takes_more = false;
};

// clang-format off
inline constexpr Function functions[] = {
    {"abs", Op::abs},     {"sign", Op::sign},   {"floor", Op::floor}, {"ceil", Op::ceil},   {"erf", Op::erf},
    {"sqrt", Op::sqrt},   {"cbrt", Op::cbrt},   {"exp", Op::exp},
    {"log", Op::log},     {"ln", Op::log},      {"log10", Op::log10}, {"log2", Op::log2},
    {"sin", Op::sin},     {"cos", Op::cos},     {"tan", Op::tan},
    {"asin", Op::asin},   {"acos", Op::acos},   {"atan", Op::atan},
    {"sinh", Op::sinh},   {"cosh", Op::cosh},   {"tanh", Op::tanh},
    {"asinh", Op::asinh}, {"acosh", Op::acosh}, {"atanh", Op::atanh},
    {"pow", Op::pow, 2},  {"atan2", Op::atan2, 2}, {"if", Op::select, 3},
    {"min", Op::min, 2, true}, {"max", Op::max, 2, true}, {"hypot", Op::hypot, 2, true}};
// clang-format on

/// The function of this name, or null.
inline const Function* find_function(std::string_view name) {
  const auto* found = std::ranges::find(functions, name, &Function::name);
  return found == std::end(functions) ? nullptr : found;
}

}  // namespace specvmm::formula
