/// Formulas as a directed acyclic graph in which equal subexpressions are one node.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "formula/formula.hpp"
#include "formula/jet_function.hpp"
#include "formula/operation.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::formula {

inline constexpr NodeId no_node = -1;

/// A named function that the caller computes. Unless it uses the time, it gets 0 for that.
struct External {
  std::string name;
  TimeFunction function;
  bool uses_time = false;
};

/// What a node depends on, directly or through its arguments.
struct Dependence {
  Slots slots;
  std::bitset<3> axes;
  bool coefficient = false;
  bool time = false;
  bool setting = false;

  [[nodiscard]] bool on_hessian() const { return (slots & hessian_slots(3)).any(); }
  [[nodiscard]] bool on_position() const { return axes.any() || coefficient; }
  /// Whether the node has one value for all points.
  [[nodiscard]] bool is_uniform() const { return slots.none() && !on_position(); }
};

struct Node {
  Op op = Op::constant;
  std::array<NodeId, 3> arguments{no_node, no_node, no_node};
  /// Which parameter, setting, axis, slot, coefficient, external or flux; for call_derivative, the slot.
  int index = 0;
  const JetFunction* function = nullptr;
  /// The value of a uniform node, at the values that the parameters were declared with.
  double value = 0;
  Dependence depends{};
  /// At those values, a uniform part that is always evaluated is not finite, or is a zero divisor.
  bool undefined = false;
};

/// Arguments come before the nodes that use them, so that every pass is a loop and none recurses. Constants
/// are folded, and small integer and half-integer powers become products and square roots.
class Graph {
 public:
  static constexpr NodeId zero = 0;
  static constexpr NodeId one = 1;

  explicit Graph(int dimension);

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  /// The reference lasts until the next node is made.
  [[nodiscard]] const Node& operator[](NodeId id) const { return nodes_[id]; }
  [[nodiscard]] const std::string& parameter_name(const Node& node) const { return names_[node.index]; }
  [[nodiscard]] const std::shared_ptr<const External>& external_of(const Node& node) const {
    return externals_[node.index];
  }
  [[nodiscard]] bool is_constant(NodeId id) const { return nodes_[id].op == Op::constant; }

  NodeId constant(double value);
  /// A new parameter. The name "t" is time.
  NodeId parameter(std::string name, double value);
  /// A new leaf that depends on every coordinate. Its argument is the time, if it uses that.
  NodeId external(External external, NodeId time);
  /// A leaf for the divergence of these components, which depend on u and its gradient at most.
  NodeId divergence(const std::array<NodeId, 3>& flux);
  [[nodiscard]] std::array<NodeId, 3> flux_of(const Node& node) const { return fluxes_[node.index]; }
  /// A coefficient that stands for a divergence, and so counts as second-order.
  NodeId supplied_divergence(int index);
  /// A setting, coordinate, slot or coefficient.
  NodeId leaf(Op op, int index);
  NodeId call(const JetFunction& function, NodeId argument = zero);
  NodeId call_derivative(NodeId call, int slot);
  NodeId make(Op op, NodeId a, NodeId b = no_node, NodeId c = no_node);

  /// The nodes that the roots need, themselves included, in ascending order.
  [[nodiscard]] std::vector<NodeId> needed_by(std::span<const NodeId> roots) const;
  [[nodiscard]] std::vector<NodeId> needed_by(NodeId root) const { return needed_by({&root, 1}); }

  /// `root` with each node for which `replacement(id)` is not no_node replaced by that. Calls count as
  /// leaves.
  template <class Replacement>
  NodeId substitute(NodeId root, Replacement replacement) {
    std::vector<NodeId> image(root + 1);
    for (const NodeId id : needed_by(root)) {
      image[id] = replacement(id);
      if (image[id] == no_node) image[id] = remake(id, image);
    }
    return image[root];
  }

 private:
  NodeId remake(NodeId id, const std::vector<NodeId>& image);
  /// A simpler equivalent, or no_node.
  NodeId simplify(Op op, NodeId a, NodeId b, NodeId c);
  [[nodiscard]] bool is_sum_of_squares(NodeId id, int terms) const;
  NodeId expand_power(NodeId base, double exponent);
  NodeId intern(const Node& node);
  NodeId& bucket(const Node& node);

  int dimension_;
  std::vector<Node> nodes_;
  /// A hash table of the nodes, with linear probing.
  std::vector<NodeId> buckets_;
  std::vector<std::string> names_;
  std::vector<std::array<NodeId, 3>> fluxes_;
  std::vector<std::shared_ptr<const External>> externals_;
};

}  // namespace specvmm::formula
