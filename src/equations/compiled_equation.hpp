/// The Equation that runs the graph of F, built in or typed.
#pragma once

#include <memory>
#include <vector>

#include "equations/equation.hpp"
#include "equations/family.hpp"
#include "equations/structure.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::equations {

inline constexpr int most_divergences = 12;

/// All that an Equation needs beside the graph.
struct Blueprint {
  /// F, with coefficients in place of position.
  NodeId root = Graph::zero;
  /// Whether the load has, beside the additive terms without second derivatives, the other terms at D²u = 0.
  bool substitutes_zero = true;
  std::vector<Coefficient> coefficients;
  /// The leaves that stand for its divergences.
  std::vector<NodeId> divergences;
  /// Whether eps = 0 counts as negative.
  bool is_concave = false;
};

/// The result is not yet bound.
std::unique_ptr<Equation> compile_equation(Graph graph, const Blueprint& blueprint, Form form);

}  // namespace specvmm::equations
