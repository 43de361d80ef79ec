#include "equations/rewriting.hpp"

#include <algorithm>
#include <cmath>
#include "formula/derivative.hpp"
#include "formula/parser.hpp"

namespace specvmm::equations {
namespace {

using formula::no_node;
using formula::Node;
using formula::Op;

/// ψ, if the branch is c (ψ − u) with a constant c > 0.
std::optional<NodeId> obstacle_in(Graph& graph, NodeId branch) {
  if (graph[branch].depends.slots != formula::Slots(1)) return std::nullopt;
  const NodeId slope = formula::differentiate(graph, branch)[formula::value_slot];
  if (!graph[slope].depends.is_uniform() || !(graph[slope].value < 0)) return std::nullopt;
  return graph.make(Op::divide, at_zero_jet(graph, branch), graph.make(Op::negate, slope));
}

/// The node without constant factors, and the sign that they had.
std::pair<NodeId, int> without_factors(const Graph& graph, NodeId id) {
  for (int sign = 1;;) {
    const auto [a, b, c] = graph[id].arguments;
    const Op op = graph[id].op;
    const auto is_factor = [&](NodeId other) {
      return graph[other].depends.is_uniform() && graph[other].value != 0;
    };
    const NodeId factor = op == Op::multiply && is_factor(a)                         ? a
                          : (op == Op::multiply || op == Op::divide) && is_factor(b) ? b
                                                                                     : no_node;
    if (op != Op::negate && factor == no_node) return {id, sign};
    sign *= factor == no_node || graph[factor].value < 0 ? -1 : 1;
    id = factor == a ? b : a;
  }
}

}  // namespace

Constrained split_obstacles(Graph& graph, NodeId root) {
  Constrained parts{root};
  while (true) {
    const auto [id, sign] = without_factors(graph, parts.rest);
    const Node node = graph[id];
    if (node.op != Op::max && node.op != Op::min) return parts;
    const int side = (node.op == Op::max) == (sign > 0) ? 0 : 1;
    const auto branch = [&, is_reversed = sign < 0](int k) {
      return is_reversed ? graph.make(Op::negate, node.arguments[k]) : node.arguments[k];
    };
    const int main = graph[node.arguments[0]].depends.on_hessian() ? 0 : 1;
    const std::optional<NodeId> obstacle = obstacle_in(graph, branch(1 - main));
    if (!obstacle) return parts;
    std::optional<NodeId>& known = parts.obstacles[side];
    known = known ? graph.make(side == 0 ? Op::max : Op::min, *known, *obstacle) : *obstacle;
    parts.rest = branch(main);
  }
}

NodeId with_balanced_branches(Graph& graph, NodeId root, const Samples& samples, double length) {
  const auto is_choice = [&](NodeId id) {
    return (graph[id].op == Op::max || graph[id].op == Op::min) && graph[id].depends.on_hessian();
  };
  if (!is_choice(without_factors(graph, root).first)) return root;
  const auto balanced = [&](const auto& self, NodeId branch, int depth) -> NodeId {
    const auto [id, sign] = without_factors(graph, branch);
    if (const Node node = graph[id]; is_choice(id) && depth < formula::nesting_limit) {
      const NodeId choice = graph.make(node.op, self(self, node.arguments[0], depth + 1),
                                       self(self, node.arguments[1], depth + 1));
      return sign > 0 ? choice : graph.make(Op::negate, choice);
    }
    const auto slopes = formula::differentiate(graph, with_expanded_divergences(graph, branch));
    double size = 0;
    for (int slot = 0; slot < formula::slot_count; ++slot)
      size += samples.typical(graph, slopes[slot]) * std::pow(length, slot == 0 ? 2 : slot < 4 ? 1 : 0);
    return size > 0 ? graph.make(Op::multiply, graph.constant(1 / size), branch) : branch;
  };
  return balanced(balanced, root, 0);
}

NodeId diffusivity_of(Graph& graph, NodeId root) {
  const auto slopes = formula::differentiate(graph, root);
  NodeId trace = Graph::zero;
  for (int a = 0; a < graph.dimension(); ++a)
    trace = graph.make(Op::add, trace, slopes[formula::hessian_slot(a, a)]);
  return trace;
}

// The trace of the inverse is that of the cofactors over the determinant.
NodeId with_least_diffusion_one(Graph& graph, NodeId root) {
  if (graph[diffusivity_of(graph, root)].depends.on_hessian()) return root;
  const auto slopes = formula::differentiate(graph, root);
  const auto times = [&](NodeId a, NodeId b) { return graph.make(Op::multiply, a, b); };
  const auto entry = [&](int a, int b) {
    const NodeId slope = slopes[formula::hessian_slot(a % 3, b % 3)];
    return a % 3 != b % 3              ? times(graph.constant(0.5), slope)
           : a % 3 < graph.dimension() ? slope
                                       : Graph::one;
  };
  const auto cofactor = [&](int a, int b) {
    return graph.make(Op::subtract, times(entry(a + 1, b + 1), entry(a + 2, b + 2)),
                      times(entry(a + 1, b + 2), entry(a + 2, b + 1)));
  };
  NodeId determinant = Graph::zero;
  NodeId trace = Graph::zero;
  for (int a = 0; a < graph.dimension(); ++a) {
    determinant = graph.make(Op::add, determinant, times(entry(0, a), cofactor(0, a)));
    trace = graph.make(Op::add, trace, cofactor(a, a));
  }
  return times(root, graph.make(Op::divide, trace, determinant));
}

bool has_rough_flux(const Graph& graph, NodeId root) {
  return std::ranges::any_of(divergences_in(graph, root), [&](NodeId divergence) {
    return std::ranges::any_of(graph.needed_by(graph.flux_of(graph[divergence])), [&](NodeId id) {
      return graph[id].op == Op::external || may_jump(graph[id].op);
    });
  });
}

NodeId with_forward_diffusion(Graph& graph, NodeId root, NodeId diffusivity) {
  const NodeId is_backward = graph.make(Op::less, diffusivity, Graph::zero);
  const auto forward = [&](NodeId id) {
    return id == Graph::zero ? id : graph.make(Op::select, is_backward, graph.make(Op::negate, id), id);
  };
  // Only the part of a flux that has the gradient in it is a diffusion.
  const auto forward_flux = [&](NodeId component) {
    const NodeId rest = graph.substitute(component, [&](NodeId id) {
      return graph[id].op == Op::slot && graph[id].index > 0 ? Graph::zero : no_node;
    });
    return graph.make(Op::add, forward(graph.make(Op::subtract, component, rest)), rest);
  };
  if (divergences_in(graph, root).empty()) {
    const Terms terms = split_terms(graph, root);
    return graph.make(Op::add, forward(terms.principal), terms.lower);
  }
  return graph.substitute(root, [&](NodeId id) {
    if (graph[id].op != Op::divergence) return no_node;
    const auto [x, y, z] = graph.flux_of(graph[id]);
    return graph.divergence({forward_flux(x), forward_flux(y), forward_flux(z)});
  });
}

}  // namespace specvmm::equations
