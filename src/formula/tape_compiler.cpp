/// Builds a Tape: gives each node a scalar or an array, and reuses the arrays of values no longer needed.
#include "formula/tape.hpp"

namespace specvmm::formula {

class Tape::Compiler {
 public:
  Compiler(const Graph& graph, std::span<const NodeId> outputs, Tape& tape)
      : graph_(graph),
        outputs_(outputs),
        tape_(tape),
        order_(graph.needed_by(outputs)),
        places_(order_.back() + 1) {}

  void compile() {
    for (const NodeId id : order_) {
      for (const NodeId argument : graph_[id].arguments) {
        if (argument != no_node) places_[argument].last_use = id;
      }
    }
    for (int k = 0; k < output_count(); ++k) {
      const Node& node = graph_[outputs_[k]];
      if (node.op >= Op::call && !node.depends.is_uniform()) places_[outputs_[k]].array = k;
    }
    for (const NodeId id : order_) {
      graph_[id].depends.is_uniform() ? add_scalar(id) : add_array(id);
    }
    for (int k = 0; k < output_count(); ++k) {
      const int source = array_of(outputs_[k]);
      if (source != k) tape_.code_.push_back({Op::copy, k, {source, source, source}});
    }
    for (Call& call : tape_.calls_) complete(call);
  }

 private:
  struct Place {
    int scalar = -1;
    int array = -1;
    int call = -1;
    NodeId last_use = no_node;
    bool is_temporary = false;
  };

  [[nodiscard]] int output_count() const { return static_cast<int>(outputs_.size()); }

  /// An instruction's arguments, with the first one repeated in place of those that it does not take.
  template <class Locate>
  static std::array<int, 3> locate_arguments(const Node& node, Locate locate) {
    std::array<int, 3> located{};
    for (int k = 0; k < 3; ++k) located[k] = locate(node.arguments[node.arguments[k] == no_node ? 0 : k]);
    return located;
  }

  void add_scalar(NodeId id) {
    const Node& node = graph_[id];
    const int scalar = places_[id].scalar = static_cast<int>(tape_.constants_.size());
    tape_.constants_.push_back(node.value);
    if (node.op == Op::parameter) {
      tape_.parameters_.push_back({graph_.parameter_name(node), scalar});
    } else if (node.op == Op::setting) {
      tape_.settings_.push_back({node.index, scalar});
    } else if (node.op != Op::constant) {
      tape_.scalar_code_.push_back({node.op, scalar, locate_arguments(node, [&](NodeId argument) {
                                      return places_[argument].scalar;
                                    })});
    }
  }

  void add_array(NodeId id) {
    const Node& node = graph_[id];
    tape_.axes_ |= node.depends.axes;
    switch (node.op) {
      case Op::slot:
        return tape_.inputs_.push_back({node.index, own_array(id)});
      case Op::coordinate:
        return tape_.inputs_.push_back({slot_count + node.index, own_array(id)});
      case Op::coefficient:
        return tape_.inputs_.push_back({slot_count + 3 + node.index, own_array(id)});
      case Op::external:
        return tape_.externals_.push_back({graph_.external_of(node), own_array(id),
                                           node.depends.time ? places_[node.arguments[0]].scalar : -1});
      case Op::call:
        return add_call(id);
      case Op::call_derivative:
        tape_.calls_[places_[node.arguments[0]].call].derivatives[node.index] = own_array(id);
        return;
      default:
        return add_instruction(id);
    }
  }

  void add_call(NodeId id) {
    const Node& node = graph_[id];
    places_[id].call = static_cast<int>(tape_.calls_.size());
    tape_.calls_.push_back({node.function, places_[node.arguments[0]].scalar, own_array(id), {}});
    tape_.calls_.back().derivatives.fill(-1);
  }

  /// Gives the function somewhere to write the derivatives that nothing reads.
  void complete(Call& call) {
    Slots read = hessian_slots(graph_.dimension());
    if (call.function->reads_gradient) read |= gradient_slots(graph_.dimension());
    for (int slot = 0; slot < slot_count; ++slot) {
      if (read[slot] && call.derivatives[slot] < 0) call.derivatives[slot] = tape_.array_count_++;
    }
  }

  void add_instruction(NodeId id) {
    const Node& node = graph_[id];
    Place& place = places_[id];
    place.is_temporary = place.array < 0;
    if (place.is_temporary && !spare_.empty()) {
      place.array = spare_.back();
      spare_.pop_back();
    }
    tape_.code_.push_back({node.op, own_array(id),
                           locate_arguments(node, [&](NodeId argument) { return array_of(argument); })});
    for (const NodeId argument : node.arguments) {
      if (argument == no_node || !places_[argument].is_temporary || places_[argument].last_use != id)
        continue;
      spare_.push_back(places_[argument].array);
      places_[argument].is_temporary = false;
    }
  }

  int own_array(NodeId id) {
    if (places_[id].array < 0) places_[id].array = tape_.array_count_++;
    return places_[id].array;
  }

  /// The array of a node that has been added. A scalar is spread over one when first asked for.
  int array_of(NodeId id) {
    if (places_[id].array < 0) tape_.broadcasts_.push_back({places_[id].scalar, own_array(id)});
    return places_[id].array;
  }

  const Graph& graph_;
  std::span<const NodeId> outputs_;
  Tape& tape_;
  std::vector<NodeId> order_;
  std::vector<Place> places_;
  std::vector<int> spare_;
};

Tape::Tape(const Graph& graph, std::span<const NodeId> outputs)
    : dimension_(graph.dimension()), array_count_(static_cast<int>(outputs.size())) {
  Compiler(graph, outputs, *this).compile();
}

}  // namespace specvmm::formula
