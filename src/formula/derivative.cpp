#include "formula/derivative.hpp"

#include <numbers>

namespace specvmm::formula {
namespace {

/// A node with its graph, so that the rules read as mathematics.
struct Term {
  Graph* graph;
  NodeId id;

  [[nodiscard]] Term number(double value) const { return {graph, graph->constant(value)}; }
};

Term call(Op op, Term a) { return {a.graph, a.graph->make(op, a.id)}; }
Term call(Op op, Term a, Term b) { return {a.graph, a.graph->make(op, a.id, b.id)}; }
Term select(Term condition, Term a, Term b) {
  return {a.graph, a.graph->make(Op::select, condition.id, a.id, b.id)};
}
Term operator-(Term a) { return call(Op::negate, a); }
Term operator+(Term a, Term b) { return call(Op::add, a, b); }
Term operator-(Term a, Term b) { return call(Op::subtract, a, b); }
Term operator*(Term a, Term b) { return call(Op::multiply, a, b); }
Term operator*(double a, Term b) { return b.number(a) * b; }
Term operator/(Term a, Term b) { return call(Op::divide, a, b); }
Term divide_or_zero(Term a, Term b) { return call(Op::masked_divide, a, b); }

/// dv/da for v = op(a).
Term unary_slope(Op op, Term v, Term a) {
  const Term one = v.number(1);
  // clang-format off
  switch (op) {
    case Op::negate: return -one;
    case Op::abs: return call(Op::sign, a);
    case Op::sqrt: return divide_or_zero(v.number(0.5), v);
    case Op::cbrt: return divide_or_zero(v.number(1.0 / 3), v * v);
    case Op::exp: return v;
    case Op::log: return one / a;
    case Op::log10: return v.number(std::numbers::log10e) / a;
    case Op::log2: return v.number(std::numbers::log2e) / a;
    case Op::sin: return call(Op::cos, a);
    case Op::cos: return -call(Op::sin, a);
    case Op::tan: return one + v * v;
    case Op::asin: return divide_or_zero(one, call(Op::sqrt, (one - a) * (one + a)));
    case Op::acos: return divide_or_zero(-one, call(Op::sqrt, (one - a) * (one + a)));
    case Op::atan: return one / (one + a * a);
    case Op::sinh: return call(Op::cosh, a);
    case Op::cosh: return call(Op::sinh, a);
    case Op::tanh: return one - v * v;
    case Op::asinh: return one / call(Op::sqrt, one + a * a);
    case Op::acosh: return divide_or_zero(one, call(Op::sqrt, (a - one) * (a + one)));
    case Op::atanh: return one / ((one - a) * (one + a));
    case Op::erf: return 2 * std::numbers::inv_sqrtpi * call(Op::exp, -(a * a));
    default: return v.number(0);
  }
  // clang-format on
}

/// ∂v/∂a if `first`, or else ∂v/∂b, for v = op(a, b).
Term binary_slope(Op op, bool first, Term v, Term a, Term b) {
  const Term zero = v.number(0);
  const Term one = v.number(1);
  switch (op) {
    case Op::add:
      return one;
    case Op::subtract:
      return first ? one : -one;
    case Op::multiply:
    case Op::masked_multiply:
      return first ? b : a;
    case Op::divide:
      return first ? one / b : -(v / b);
    case Op::masked_divide:
      return first ? divide_or_zero(one, b) : -divide_or_zero(v, b);
    case Op::pow:
      if (first) return select(a, b * v / a, call(Op::equal, b, one));
      return call(Op::masked_multiply, v, call(Op::log, a));
    case Op::atan2:
      return divide_or_zero(first ? b : -a, a * a + b * b);
    case Op::hypot:
      return divide_or_zero(first ? a : b, v);
    default:
      return zero;
  }
}

/// What argument `k` of node `id` receives of the node's adjoint.
Term pass_back(Graph& graph, NodeId id, int k, Term adjoint) {
  const Node node = graph[id];
  const Term zero{&graph, Graph::zero};
  const Term v{&graph, id};
  const Term a{&graph, node.arguments[0]};
  const Term b{&graph, node.arguments[1]};
  const auto route = [&](Term condition, bool taken) {
    return taken ? select(condition, adjoint, zero) : select(condition, zero, adjoint);
  };
  if (node.op == Op::select) return k == 0 ? zero : route(a, k == 1);
  if (node.op == Op::min || node.op == Op::max) return route(call(Op::equal, v, a), k == 0);
  if (node.op == Op::multiply && a.id == b.id)
    return k == 0 ? call(Op::masked_multiply, 2 * adjoint, a) : zero;
  const Term slope = b.id == no_node ? unary_slope(node.op, v, a) : binary_slope(node.op, k == 0, v, a, b);
  return call(Op::masked_multiply, adjoint, slope);
}

/// Forward-mode differentiation, from the leaves' derivatives.
template <class Seed>
NodeId push_forward(Graph& graph, NodeId root, const Seed& seed) {
  std::vector<NodeId> changes(root + 1, Graph::zero);
  for (const NodeId id : graph.needed_by(root)) {
    const Node node = graph[id];
    if (node.op < Op::copy) changes[id] = seed(id);
    for (int k = 0; k < 3 && node.op >= Op::copy && node.arguments[k] != no_node; ++k) {
      const NodeId change = changes[node.arguments[k]];
      if (change != Graph::zero)
        changes[id] = graph.make(Op::add, changes[id], pass_back(graph, id, k, {&graph, change}).id);
    }
  }
  return changes[root];
}

}  // namespace

NodeId total_derivative(Graph& graph, NodeId root, int axis) {
  return push_forward(graph, root, [&](NodeId id) {
    const Node node = graph[id];
    if (node.op != Op::slot)
      return node.op == Op::coordinate && node.index == axis ? Graph::one : Graph::zero;
    return graph.leaf(Op::slot,
                      node.index == value_slot ? gradient_slot(axis) : hessian_slot(node.index - 1, axis));
  });
}

NodeId derivative_by(Graph& graph, NodeId root, NodeId leaf) {
  return push_forward(graph, root, [&](NodeId id) { return id == leaf ? Graph::one : Graph::zero; });
}

NodeId expanded_divergence(Graph& graph, const std::array<NodeId, 3>& flux) {
  NodeId sum = Graph::zero;
  for (int a = 0; a < graph.dimension(); ++a)
    sum = graph.make(Op::add, sum, total_derivative(graph, flux[a], a));
  return sum;
}

std::array<NodeId, slot_count> differentiate(Graph& graph, NodeId root) {
  std::array<NodeId, slot_count> derivatives{};
  std::vector<NodeId> adjoints(root + 1, Graph::zero);
  adjoints[root] = Graph::one;
  const auto accumulate = [&](NodeId& sum, Term term) { sum = graph.make(Op::add, sum, term.id); };
  for (NodeId id = root; id >= 0; --id) {
    if (adjoints[id] == Graph::zero) continue;
    const Node node = graph[id];
    const Term adjoint{&graph, adjoints[id]};
    if (node.op == Op::slot) {
      accumulate(derivatives[node.index], adjoint);
    } else if (node.op == Op::call) {
      for (int slot = 0; slot < slot_count; ++slot) {
        if (!node.depends.slots[slot]) continue;
        const Term slope{&graph, graph.call_derivative(id, slot)};
        accumulate(derivatives[slot], call(Op::masked_multiply, adjoint, slope));
      }
    } else {
      for (int k = 0; k < 3 && node.arguments[k] != no_node; ++k) {
        const NodeId argument = node.arguments[k];
        if (graph[argument].depends.slots.any())
          accumulate(adjoints[argument], pass_back(graph, id, k, adjoint));
      }
    }
  }
  return derivatives;
}

}  // namespace specvmm::formula
