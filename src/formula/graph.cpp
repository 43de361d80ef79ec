#include "formula/graph.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace specvmm::formula {
namespace {

constexpr std::size_t first_capacity = 64;
constexpr double largest_expanded_power = 64;

std::uint64_t constant_bits(const Node& node) {
  return node.op == Op::constant ? std::bit_cast<std::uint64_t>(node.value) : 0;
}

bool same(const Node& a, const Node& b) {
  return a.op == b.op && a.arguments == b.arguments && a.index == b.index && a.function == b.function &&
         constant_bits(a) == constant_bits(b);
}

std::uint64_t hash(const Node& node) {
  std::uint64_t state = constant_bits(node);
  for (const int part :
       {static_cast<int>(node.op), node.index, node.arguments[0], node.arguments[1], node.arguments[2]}) {
    state = (state ^ (state >> 32) ^ static_cast<std::uint32_t>(part)) * 0x9e3779b97f4a7c15;
  }
  return state >> 32;
}

void merge(Dependence& into, const Dependence& other) {
  into.slots |= other.slots;
  into.axes |= other.axes;
  into.coefficient |= other.coefficient;
  into.time |= other.time;
  into.setting |= other.setting;
}

}  // namespace

Graph::Graph(int dimension) : dimension_(dimension), buckets_(2 * first_capacity, no_node) {
  nodes_.reserve(first_capacity);
  constant(0);
  constant(1);
}

NodeId Graph::constant(double value) {
  return intern({.value = value == 0 ? 0 : value, .undefined = !std::isfinite(value)});
}

NodeId Graph::parameter(std::string name, double value) {
  Node node{.op = Op::parameter, .index = static_cast<int>(names_.size()), .value = value};
  node.depends.time = name == "t";
  names_.push_back(std::move(name));
  return intern(node);
}

NodeId Graph::external(External external, NodeId time) {
  Node node{.op = Op::external,
            .arguments = {time, no_node, no_node},
            .index = static_cast<int>(externals_.size())};
  node.depends.time = time != no_node;
  for (int axis = 0; axis < dimension_; ++axis) node.depends.axes.set(axis);
  externals_.push_back(std::make_shared<const External>(std::move(external)));
  return intern(node);
}

NodeId Graph::divergence(const std::array<NodeId, 3>& flux) {
  Node node{.op = Op::divergence,
            .index = static_cast<int>(std::ranges::find(fluxes_, flux) - fluxes_.begin())};
  if (node.index == std::ssize(fluxes_)) fluxes_.push_back(flux);
  node.depends.slots.set(hessian_slot(0, 0));
  return intern(node);
}

NodeId Graph::supplied_divergence(int index) {
  Node node{.op = Op::coefficient, .index = index};
  node.depends.slots.set(hessian_slot(0, 0));
  return intern(node);
}

NodeId Graph::leaf(Op op, int index) {
  Node node{.op = op, .index = index};
  if (op == Op::slot) node.depends.slots.set(index);
  if (op == Op::coordinate) node.depends.axes.set(index);
  node.depends.coefficient = op == Op::coefficient;
  node.depends.setting = op == Op::setting;
  return intern(node);
}

NodeId Graph::call(const JetFunction& function, NodeId argument) {
  if (dimension_ == 1) {
    const NodeId slope = function.reads_gradient ? leaf(Op::slot, gradient_slot(0)) : one;
    return make(Op::multiply, make(Op::multiply, slope, slope), leaf(Op::slot, hessian_slot(0, 0)));
  }
  Node node{.op = Op::call, .arguments = {argument, no_node, no_node}, .function = &function};
  node.depends.slots = hessian_slots(dimension_);
  if (function.reads_gradient) node.depends.slots |= gradient_slots(dimension_);
  return intern(node);
}

NodeId Graph::call_derivative(NodeId call, int slot) {
  return intern({.op = Op::call_derivative,
                 .arguments = {call, no_node, no_node},
                 .index = slot,
                 .depends = nodes_[call].depends});
}

NodeId Graph::make(Op op, NodeId a, NodeId b, NodeId c) {
  if ((op == Op::add || op == Op::multiply) && a > b) std::swap(a, b);
  Node node{.op = op, .arguments = {a, b, c}};
  std::array<double, 3> values{};
  bool all_constant = true;
  for (int k = 0; k < 3 && node.arguments[k] != no_node; ++k) {
    const Node& argument = nodes_[node.arguments[k]];
    values[k] = argument.value;
    all_constant &= argument.op == Op::constant;
    merge(node.depends, argument.depends);
    node.undefined |= argument.undefined && !is_branch(op, k);
  }
  if (node.depends.is_uniform()) node.value = apply(op, values[0], values[1], values[2]);
  if (all_constant) return constant(node.value);
  if (const NodeId simpler = simplify(op, a, b, c); simpler != no_node) return simpler;

  const auto is_known = [](const Dependence& depends) { return depends.is_uniform() && !depends.time; };
  if (is_known(node.depends)) {
    node.undefined = !std::isfinite(node.value);
  } else if (op == Op::divide && is_known(nodes_[b].depends) && values[1] == 0) {
    node.undefined = true;
  }
  return intern(node);
}

NodeId Graph::simplify(Op op, NodeId a, NodeId b, NodeId c) {
  const Node first = nodes_[a];
  const auto is_minus_one = [&](NodeId id) { return is_constant(id) && nodes_[id].value == -1; };
  switch (op) {
    case Op::negate:
      if (first.op == Op::subtract) return make(Op::subtract, first.arguments[1], first.arguments[0]);
      return first.op == Op::negate ? first.arguments[0] : no_node;
    case Op::add:
      return a == zero ? b : no_node;
    case Op::subtract:
      return b == zero ? a : a == zero ? make(Op::negate, b) : no_node;
    case Op::multiply:  // The constants zero and one sort first.
      if (a == zero || a == one) return a == zero ? zero : b;
      return is_minus_one(a) ? make(Op::negate, b) : is_minus_one(b) ? make(Op::negate, a) : no_node;
    case Op::masked_multiply:
      return is_constant(a) || (is_constant(b) && !nodes_[b].undefined) ? make(Op::multiply, a, b) : no_node;
    case Op::divide:
      return b == one || a == zero ? a : no_node;
    case Op::pow:
      return is_constant(b) ? expand_power(a, nodes_[b].value) : no_node;
    case Op::select:
      if (!is_constant(a)) return no_node;
      return a == zero ? c : std::isnan(first.value) ? a : b;
    default:
      return no_node;
  }
}

bool Graph::is_sum_of_squares(NodeId id, int terms) const {
  const auto [a, b, c] = nodes_[id].arguments;
  if (nodes_[id].op != Op::add) return nodes_[id].op == Op::multiply && a == b;
  return terms > 1 && is_sum_of_squares(a, terms - 1) && is_sum_of_squares(b, terms - 1);
}

// An even power of r has no kink, and must not seem to.
NodeId Graph::expand_power(NodeId base, double exponent) {
  if (const Node node = nodes_[base];
      node.op == Op::sqrt && std::fmod(exponent, 2) == 0 && is_sum_of_squares(node.arguments[0], 3))
    return make(Op::pow, node.arguments[0], constant(exponent / 2));
  if (std::abs(exponent) > largest_expanded_power || 2 * exponent != std::floor(2 * exponent)) return no_node;
  const int halves = static_cast<int>(2 * std::abs(exponent));
  NodeId product = halves % 2 == 1 ? make(Op::sqrt, base) : one;
  for (int whole = halves / 2; whole > 0; whole /= 2) {
    if (whole % 2 == 1) product = make(Op::multiply, product, base);
    if (whole > 1) base = make(Op::multiply, base, base);
  }
  return exponent < 0 ? make(Op::divide, one, product) : product;
}

NodeId Graph::remake(NodeId id, const std::vector<NodeId>& image) {
  const Node node = nodes_[id];
  if (node.op < Op::copy) return id;
  std::array<NodeId, 3> arguments = node.arguments;
  for (NodeId& argument : arguments) {
    if (argument != no_node) argument = image[argument];
  }
  return arguments == node.arguments ? id : make(node.op, arguments[0], arguments[1], arguments[2]);
}

std::vector<NodeId> Graph::needed_by(std::span<const NodeId> roots) const {
  const NodeId last = *std::ranges::max_element(roots);
  std::vector<char> is_needed(last + 1);
  for (const NodeId root : roots) is_needed[root] = 1;
  std::vector<NodeId> needed;
  needed.reserve(last + 1);
  for (NodeId id = last; id >= 0; --id) {
    if (is_needed[id] == 0) continue;
    needed.push_back(id);
    for (const NodeId argument : nodes_[id].arguments) {
      if (argument != no_node) is_needed[argument] = 1;
    }
  }
  std::ranges::reverse(needed);
  return needed;
}

NodeId& Graph::bucket(const Node& node) {
  const std::size_t mask = buckets_.size() - 1;
  std::size_t place = hash(node) & mask;
  while (buckets_[place] != no_node && !same(nodes_[buckets_[place]], node)) place = (place + 1) & mask;
  return buckets_[place];
}

NodeId Graph::intern(const Node& node) {
  if (2 * nodes_.size() >= buckets_.size()) {
    buckets_.assign(2 * buckets_.size(), no_node);
    for (NodeId id = 0; id < size(); ++id) bucket(nodes_[id]) = id;
  }
  NodeId& id = bucket(node);
  if (id == no_node) {
    id = size();
    nodes_.push_back(node);
  }
  return id;
}

}  // namespace specvmm::formula
