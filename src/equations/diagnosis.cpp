#include "equations/diagnosis.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>
#include <utility>
#include "formula/tape.hpp"

namespace specvmm::equations {

using formula::NodeId;
using formula::Op;

std::string why_not_finite(const formula::Graph& graph, NodeId root, const formula::Parameters& parameters,
                           const std::array<double, 3>& place,
                           const std::array<double, formula::slot_count>& jet) {
  formula::Inputs inputs{.points = {place.data(), &place[1], &place[2]}};
  for (int slot = 0; slot < formula::slot_count; ++slot) inputs.jet[slot] = &jet[slot];
  const auto value_of = [&](NodeId id) {
    const formula::Tape tape(graph, std::array{id});
    std::vector<double> scalars;
    tape.bind(parameters, {}, scalars);
    double value = 0;
    tape.run(scalars, 1, inputs, std::array{&value});
    return value;
  };
  if (std::isfinite(value_of(root))) return "";
  // Down to the operation that loses a finite value, along the branches that are taken.
  for (NodeId below = root; below != formula::no_node;) {
    const formula::Node& node = graph[root = std::exchange(below, formula::no_node)];
    for (int k = 0; k < 3 && node.arguments[k] != formula::no_node; ++k) {
      const bool is_taken = node.op != Op::select || k == 0 || (value_of(node.arguments[0]) != 0) == (k == 1);
      if (is_taken && !std::isfinite(value_of(node.arguments[k]))) below = node.arguments[k];
    }
  }
  const Op op = graph[root].op;
  if (op < Op::copy) return "";
  const NodeId argument = graph[root].arguments[op == Op::divide ? 1 : 0];
  const formula::Dependence& depends = graph[argument].depends;
  const bool is_power = op == Op::sqrt || op == Op::pow;
  const bool is_logarithm = op == Op::log || op == Op::log10 || op == Op::log2;
  const std::string subject = depends.on_hessian() ? "a function of the Hessian"
                              : graph[argument].op == Op::slot && depends.slots[formula::value_slot] ? "u"
                              : depends.slots.any() ? "a function of u or its gradient"
                                                    : "the data";
  const double value = value_of(argument);
  return fmt::format("It {} {}, which is {}{:.3g} at ({:.4g}). {}",
                     op == Op::divide ? "divides by"
                     : is_power       ? "takes a root or a power of"
                     : is_logarithm   ? "takes the logarithm of"
                                      : "overflows, or leaves a function's domain, with",
                     subject, value < 0 ? "negative: " : "", value,
                     fmt::join(place.begin(), place.begin() + graph.dimension(), ", "),
                     depends.on_hessian()
                         ? "Near the boundary the extra condition can make u non-convex, so write det = f^2 "
                           "for sqrt(det) = f, and the like, or give a bc-value that suits u."
                     : is_power && value < 0 ? "Put abs(...) or max(..., 0) around it."
                                             : "Keep that value in range, as with max(..., 1e-9).");
}

}  // namespace specvmm::equations
