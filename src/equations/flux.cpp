#include "equations/flux.hpp"

#include "formula/derivative.hpp"
#include "formula/names.hpp"

namespace specvmm::equations {

using formula::Graph;
using formula::NodeId;
using formula::Op;

Flux::Flux(Graph graph, std::span<const NodeId> roots, std::vector<Coefficient> coefficients)
    : divergences_(static_cast<int>(roots.size() / 3)), coefficients_(std::move(coefficients)) {
  const NodeId square = formula::find_variable("grad2")->make(graph);
  const NodeId smoothed = graph.make(Op::add, square, graph.leaf(Op::setting, 0));
  NodeId length = graph.leaf(Op::slot, formula::gradient_slot(0));
  if (graph.dimension() == 1) length = graph.make(Op::abs, length);
  for (int a = 1; a < graph.dimension(); ++a)
    length = graph.make(Op::hypot, length, graph.leaf(Op::slot, formula::gradient_slot(a)));
  const NodeId smoothed_length = graph.make(Op::sqrt, smoothed);
  std::vector<NodeId> outputs;
  for (int k = 0; k < std::ssize(roots); ++k) {
    if (roots[k] == Graph::zero) continue;
    const NodeId root = graph.substitute(roots[k], [&](NodeId id) {
      return id == square ? smoothed : id == length ? smoothed_length : formula::no_node;
    });
    is_smoothed_ |= root != roots[k];
    components_.push_back({k / 3, k % 3, graph[root].depends.slots});
    outputs.push_back(root);
    const auto slopes = formula::differentiate(graph, root);
    for (int slot = 0; slot < 4; ++slot) {
      if (components_.back().slots[slot]) outputs.push_back(slopes[slot]);
    }
  }
  tape_.emplace(graph, outputs);
}

bool Flux::is_regular(const formula::Parameters& parameters) const {
  const std::array state{1.0, 0.0};
  const std::vector<const double*> ones(coefficients_.size(), state.data());
  const Batch flat{1, {state.data(), &state[1], &state[1], &state[1]}, ones};
  const auto slopes = [&](double delta) {
    std::vector<std::array<Vector, 5>> all = evaluate(parameters, delta, flat);
    for (std::array<Vector, 5>& arrays : all) arrays[0].clear();
    return all;
  };
  return slopes(1e-20) == slopes(1e-40);
}

void Flux::evaluate(const formula::Parameters& parameters, double delta, const Batch& batch,
                    std::span<const Output> outputs) const {
  thread_local std::vector<double> scalars;
  thread_local std::vector<double*> arrays;
  arrays.clear();
  for (std::size_t k = 0; k < components_.size(); ++k) {
    arrays.push_back(outputs[k].value);
    for (int slot = 0; slot < 4; ++slot) {
      if (components_[k].slots[slot]) arrays.push_back(outputs[k].slopes[slot]);
    }
  }
  tape_->bind(parameters, std::array{std::max(delta * delta, 1e-150)}, scalars);
  tape_->run(scalars, batch.count, {.jet = batch.jet, .coefficients = batch.coefficients}, arrays);
}

std::vector<std::array<Vector, 5>> Flux::evaluate(const formula::Parameters& parameters, double delta,
                                                  const Batch& batch) const {
  std::vector<std::array<Vector, 5>> all(components_.size());
  std::vector<Output> outputs;
  for (std::array<Vector, 5>& arrays : all) {
    arrays.fill(Vector(batch.count));
    outputs.push_back(
        {arrays[0].data(), {arrays[1].data(), arrays[2].data(), arrays[3].data(), arrays[4].data()}});
  }
  evaluate(parameters, delta, batch, outputs);
  return all;
}

}  // namespace specvmm::equations
