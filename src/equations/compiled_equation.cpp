#include "equations/compiled_equation.hpp"

#include <cmath>

#include "formula/derivative.hpp"
#include "formula/tape.hpp"

namespace specvmm::equations {
namespace {

using formula::Op;
using formula::slot_count;

enum Setting { share_setting, side_setting };

/// F − (1 − s) load = P − (1 − s) P₀ + s L, for F = P + L and load = P₀ + L. Unlike the left side, the right
/// does not cancel when the share s is small.
NodeId with_shared_load(Graph& graph, NodeId root, bool substitutes_zero) {
  const Terms terms = split_terms(graph, root);
  const NodeId share = graph.leaf(Op::setting, share_setting);
  const NodeId at_zero = substitutes_zero ? at_zero_hessian(graph, terms.principal) : Graph::zero;
  const NodeId withheld = graph.make(Op::multiply, graph.make(Op::subtract, Graph::one, share), at_zero);
  return graph.make(Op::add, graph.make(Op::subtract, terms.principal, withheld),
                    graph.make(Op::masked_multiply, share, terms.lower));
}

/// A tape whose outputs are `root` and its derivative by each of `slots` and of the divergences.
formula::Tape linearise(Graph& graph, NodeId root, formula::Slots slots, const Blueprint& blueprint) {
  const auto derivatives = formula::differentiate(graph, root);
  std::vector<NodeId> outputs{root};
  for (int slot = 0; slot < slot_count; ++slot) {
    if (slots[slot]) outputs.push_back(derivatives[slot]);
  }
  for (const NodeId leaf : blueprint.divergences)
    outputs.push_back(formula::derivative_by(graph, root, leaf));
  return {graph, outputs};
}

class CompiledEquation final : public Equation {
 public:
  CompiledEquation(Graph& graph, NodeId root, const Blueprint& blueprint)
      : blueprint_(blueprint),

        slots_(graph[root].depends.slots),
        full_(linearise(graph, root, slots_, blueprint)),
        partial_(
            linearise(graph, with_shared_load(graph, root, blueprint.substitutes_zero), slots_, blueprint)) {}

  [[nodiscard]] formula::Slots slots() const override { return slots_; }
  [[nodiscard]] const std::vector<Coefficient>& coefficients() const override {
    return blueprint_.coefficients;
  }

  void bind(const formula::Parameters& parameters, double share) override {
    const auto found = parameters.find("eps");
    const double eps = found == parameters.end() ? 0 : found->second;
    const bool is_mirrored = std::signbit(eps) || (eps == 0 && blueprint_.is_concave);
    is_full_ = share == 1;
    tape().bind(parameters, std::array{share, is_mirrored ? -1.0 : 1.0}, scalars_);
  }

  void evaluate(const Batch& batch, double* value, const formula::JetOutput& derivatives) const override {
    std::array<double*, 1 + slot_count + most_divergences> outputs{value};
    std::size_t count = 1;
    for (int slot = 0; slot < slot_count; ++slot) {
      if (slots_[slot]) outputs[count++] = derivatives[slot];
    }
    for (double* slope : batch.by_divergence) outputs[count++] = slope;
    tape().run(scalars_, batch.count, {.jet = batch.jet, .coefficients = batch.coefficients},
               {outputs.data(), count});
  }

 private:
  [[nodiscard]] const formula::Tape& tape() const { return is_full_ ? full_ : partial_; }

  Blueprint blueprint_;

  formula::Slots slots_;
  formula::Tape full_;
  formula::Tape partial_;

  bool is_full_ = true;
  std::vector<double> scalars_;
};

}  // namespace

std::unique_ptr<Equation> compile_equation(Graph graph, const Blueprint& blueprint, Form form) {
  NodeId root = blueprint.root;
  if (form == Form::elliptic)
    root = with_elliptic_determinant(graph, root, graph.leaf(Op::setting, side_setting));
  return std::make_unique<CompiledEquation>(graph, root, blueprint);
}

}  // namespace specvmm::equations
