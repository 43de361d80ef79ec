#include "formula/names.hpp"

#include <algorithm>
#include <numbers>

namespace specvmm::formula {
namespace {

template <int Axis>
NodeId coordinate(Graph& graph) {
  return graph.leaf(Op::coordinate, Axis);
}

template <int Axis>
NodeId first(Graph& graph) {
  return graph.leaf(Op::slot, gradient_slot(Axis));
}

template <int A, int B>
NodeId second(Graph& graph) {
  return graph.leaf(Op::slot, hessian_slot(A, B));
}

/// The sum of the squares of one leaf for each axis.
NodeId squared_norm(Graph& graph, Op leaf, int first_index) {
  NodeId sum = Graph::zero;
  for (int axis = 0; axis < graph.dimension(); ++axis) {
    const NodeId component = graph.leaf(leaf, first_index + axis);
    sum = graph.make(Op::add, sum, graph.make(Op::multiply, component, component));
  }
  return sum;
}

NodeId laplacian(Graph& graph) {
  NodeId sum = Graph::zero;
  for (int axis = 0; axis < graph.dimension(); ++axis) {
    sum = graph.make(Op::add, sum, graph.leaf(Op::slot, hessian_slot(axis, axis)));
  }
  return sum;
}

constexpr Variable table[] = {
    {"x", coordinate<0>},
    {"y", coordinate<1>, 2},
    {"z", coordinate<2>, 3},
    {"r", [](Graph& graph) { return graph.make(Op::sqrt, squared_norm(graph, Op::coordinate, 0)); }},
    {"pi", [](Graph& graph) { return graph.constant(std::numbers::pi); }},
    {"u", [](Graph& graph) { return graph.leaf(Op::slot, value_slot); }},
    {"ux", first<0>},
    {"uy", first<1>, 2},
    {"uz", first<2>, 3},
    {"uxx", second<0, 0>},
    {"uyy", second<1, 1>, 2},
    {"uzz", second<2, 2>, 3},
    {"uxy", second<0, 1>, 2},
    {"uyx", second<0, 1>, 2},
    {"uxz", second<0, 2>, 3},
    {"uzx", second<0, 2>, 3},
    {"uyz", second<1, 2>, 3},
    {"uzy", second<1, 2>, 3},
    {"lap", laplacian},
    {"grad2", [](Graph& graph) { return squared_norm(graph, Op::slot, gradient_slot(0)); }},
    {"det", [](Graph& graph) { return graph.call(plain_determinant); }},
    {"lmin", [](Graph& graph) { return graph.call(extreme_eigenvalue, graph.constant(-1)); }},
    {"lmax", [](Graph& graph) { return graph.call(extreme_eigenvalue, Graph::one); }},
    {"inflap", [](Graph& graph) { return graph.call(infinity_laplacian); }},
};

}  // namespace

std::span<const Variable> variables() { return table; }

const Variable* find_variable(std::string_view name) {
  const auto* found = std::ranges::find(table, name, &Variable::name);
  return found == std::end(table) ? nullptr : found;
}

}  // namespace specvmm::formula
