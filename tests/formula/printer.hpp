/// Prints a graph as a formula, for tests that parse it again.
#pragma once

#include <fmt/format.h>

#include <map>
#include <string>

#include "formula/graph.hpp"
#include "formula/names.hpp"

namespace specvmm::testing {

/// With every bracket written. Shared nodes are printed once for each use.
inline std::string print(const formula::Graph& graph, formula::NodeId id) {
  using formula::Op;
  static const std::map<Op, const char*> infix{
      {Op::add, "+"},  {Op::subtract, "-"},    {Op::multiply, "*"}, {Op::divide, "/"},
      {Op::less, "<"}, {Op::less_equal, "<="}, {Op::equal, "=="},   {Op::not_equal, "!="}};
  static const std::array slots{"u", "ux", "uy", "uz", "uxx", "uyy", "uzz", "uxy", "uxz", "uyz"};
  const formula::Node& node = graph[id];
  const auto argument = [&](int k) { return print(graph, node.arguments[k]); };
  if (node.op == Op::constant) return fmt::format("({})", node.value);
  if (node.op == Op::parameter) return graph.parameter_name(node);
  if (node.op == Op::coordinate) return {"xyz"[node.index]};
  if (node.op == Op::slot) return slots[node.index];
  if (node.op == Op::negate) return fmt::format("(-{})", argument(0));
  if (node.function == &formula::plain_determinant) return "det";
  if (node.function == &formula::infinity_laplacian) return "inflap";
  if (node.op == Op::call) return graph[node.arguments[0]].value > 0 ? "lmax" : "lmin";
  if (infix.contains(node.op)) return fmt::format("({} {} {})", argument(0), infix.at(node.op), argument(1));
  std::string arguments = argument(0);
  for (int k = 1; k < 3 && node.arguments[k] != formula::no_node; ++k)
    arguments += fmt::format(", {}", argument(k));
  return fmt::format("{}({})", std::ranges::find(formula::functions, node.op, &formula::Function::op)->name,
                     arguments);
}

}  // namespace specvmm::testing
