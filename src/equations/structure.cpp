#include "equations/structure.hpp"

#include <algorithm>
#include "formula/derivative.hpp"

namespace specvmm::equations {
namespace {

using formula::no_node;
using formula::Node;
using formula::Op;

bool is_determinant(const Node& node) { return node.function == &formula::plain_determinant; }

/// Whether the node is linear in its argument k, with a factor that has neither position nor second
/// derivatives.
bool passes_source(const Graph& graph, const Node& node, int k) {
  const auto is_plain = [&](int other) {
    const formula::Dependence& depends = graph[node.arguments[other]].depends;
    return !depends.on_hessian() && !depends.on_position();
  };
  switch (node.op) {
    case Op::negate:
    case Op::add:
    case Op::subtract:
      return true;
    case Op::multiply:
      return is_plain(k == 0 ? 1 : 0);
    case Op::divide:
      return k == 0 && is_plain(1);
    case Op::select:
      return k > 0 && graph[node.arguments[0]].depends.is_uniform();
    default:
      return false;
  }
}

/// Whether time enters the node's data only through a sum, a uniform factor or a uniform choice.
bool splits_time(const Graph& graph, const Node& node) {
  if (!node.depends.time || node.op < Op::copy) return false;
  const auto is_timed = [&](NodeId id) {
    return graph[id].depends.is_uniform() || !graph[id].depends.time || splits_time(graph, graph[id]);
  };
  for (int k = 0; k < 3 && node.arguments[k] != no_node; ++k) {
    const NodeId argument = node.arguments[k];
    if (graph[argument].depends.on_position() && !(passes_source(graph, node, k) && is_timed(argument)))
      return false;
  }
  return true;
}

/// The terms of a node that has second derivatives, from those of its arguments.
Terms split_node(Graph& graph, NodeId id, const std::vector<Terms>& terms) {
  const Op op = graph[id].op;
  const NodeId a = graph[id].arguments[0];
  const NodeId b = graph[id].arguments[1];
  const auto is_factor = [&](NodeId argument) { return !graph[argument].depends.on_hessian(); };
  const auto combine = [&](Terms left, Terms right) {
    return Terms{graph.make(op, left.principal, right.principal), graph.make(op, left.lower, right.lower)};
  };
  if (op == Op::negate) return combine(terms[a], {no_node, no_node});
  if (op == Op::add || op == Op::subtract) return combine(terms[a], terms[b]);
  if (op == Op::multiply && is_factor(a)) return combine({a, a}, terms[b]);
  if ((op == Op::multiply || op == Op::divide) && is_factor(b)) return combine(terms[a], {b, b});
  return {id, Graph::zero};
}

}  // namespace

Terms split_terms(Graph& graph, NodeId root) {
  std::vector<Terms> terms(root + 1);
  for (const NodeId id : graph.needed_by(root)) {
    terms[id] = graph[id].depends.on_hessian() ? split_node(graph, id, terms) : Terms{Graph::zero, id};
  }
  return terms[root];
}

NodeId at_zero_hessian(Graph& graph, NodeId root) {
  return graph.substitute(root, [&](NodeId id) {
    const Node& node = graph[id];
    return node.op < Op::copy && node.depends.on_hessian() ? Graph::zero : no_node;
  });
}

NodeId with_elliptic_determinant(Graph& graph, NodeId root, NodeId side) {
  return graph.substitute(root, [&](NodeId id) {
    return is_determinant(graph[id]) ? graph.call(formula::elliptic_determinant, side) : no_node;
  });
}

NodeId at_zero_jet(Graph& graph, NodeId root) {
  return graph.substitute(root, [&](NodeId id) { return graph[id].op == Op::slot ? Graph::zero : no_node; });
}

std::vector<NodeId> divergences_in(const Graph& graph, NodeId root) {
  std::vector<NodeId> found = graph.needed_by(root);
  std::erase_if(found, [&](NodeId id) { return graph[id].op != Op::divergence; });
  return found;
}

NodeId with_expanded_divergences(Graph& graph, NodeId root) {
  return graph.substitute(root, [&](NodeId id) {
    return graph[id].op == Op::divergence ? formula::expanded_divergence(graph, graph.flux_of(graph[id]))
                                          : no_node;
  });
}

bool uses_determinant(const Graph& graph, NodeId root) {
  return std::ranges::any_of(graph.needed_by(root), [&](NodeId id) { return is_determinant(graph[id]); });
}

NodeId with_time_apart(Graph& graph, NodeId root) {
  // Each node as the product of a uniform function of time and the rest.
  std::vector<std::array<NodeId, 2>> factors(root + 1);
  const auto whole = [&](NodeId id) {
    return id == no_node ? id : graph.make(Op::multiply, factors[id][0], factors[id][1]);
  };
  for (const NodeId id : graph.needed_by(root)) {
    const Node node = graph[id];
    const auto [a, b, c] = node.arguments;
    if (!node.depends.time || node.depends.is_uniform()) {
      factors[id] = node.depends.time ? std::array{id, Graph::one} : std::array{Graph::one, id};
    } else if (node.depends.slots.none() && (node.op == Op::multiply || node.op == Op::divide)) {
      factors[id] = {graph.make(node.op, factors[a][0], factors[b][0]),
                     graph.make(node.op, factors[a][1], factors[b][1])};
    } else {
      factors[id] = {Graph::one, graph.make(node.op, whole(a), whole(b), whole(c))};
    }
  }
  return whole(root);
}

std::vector<PositionPart> position_parts(const Graph& graph, NodeId root) {
  // Each holds for a node if it holds on every path from the root.
  struct Paths {
    bool exist = false;
    bool linear = true;
    bool conditional = true;
  };
  std::vector<Paths> paths(root + 1);
  paths[root] = {true, true, false};
  std::vector<PositionPart> parts;
  for (NodeId id = root; id >= 0; --id) {
    const Node& node = graph[id];
    const Paths here = paths[id];
    if (!here.exist || !node.depends.on_position()) continue;
    if (node.depends.slots.none() && !node.depends.setting && !splits_time(graph, node)) {
      parts.push_back({id, here.linear, here.conditional});
      continue;
    }
    for (int k = 0; k < 3 && node.arguments[k] != no_node; ++k) {
      Paths& below = paths[node.arguments[k]];
      below.exist = true;
      below.linear &= here.linear && passes_source(graph, node, k);
      below.conditional &= here.conditional || formula::is_branch(node.op, k);
    }
  }
  std::ranges::reverse(parts);
  return parts;
}

NodeId with_coefficients(Graph& graph, NodeId root, const std::vector<PositionPart>& parts) {
  std::vector<NodeId> leaves(root + 1, no_node);
  int index = 0;
  for (const PositionPart& part : parts) {
    const NodeId leaf = graph.leaf(Op::coefficient, index++);
    if (part.node <= root) leaves[part.node] = leaf;
  }
  return graph.substitute(root, [&](NodeId id) { return leaves[id]; });
}

bool contains(const Graph& graph, NodeId root, NodeId part) {
  return part <= root && std::ranges::binary_search(graph.needed_by(root), part);
}

bool is_proportional(const Graph& graph, NodeId root, NodeId factor) {
  enum class Degree { none, first, other };
  std::vector<Degree> degrees(root + 1, Degree::none);
  for (const NodeId id : graph.needed_by(root)) {
    const Node& node = graph[id];
    const auto degree = [&](int k) {
      return node.arguments[k] == no_node ? Degree::none : degrees[node.arguments[k]];
    };
    const auto are = [&](Degree a, Degree b) { return degree(0) == a && degree(1) == b; };
    const bool scales = node.op == Op::negate || node.op == Op::multiply || node.op == Op::divide;
    const bool sums = node.op == Op::add || node.op == Op::subtract;
    if (id == factor || (scales && are(Degree::first, Degree::none)) ||
        (sums && are(Degree::first, Degree::first)) ||
        (node.op == Op::multiply && are(Degree::none, Degree::first))) {
      degrees[id] = Degree::first;
    } else if (!are(Degree::none, Degree::none) || degree(2) != Degree::none) {
      degrees[id] = Degree::other;
    }
  }
  return degrees[root] == Degree::first;
}

}  // namespace specvmm::equations
