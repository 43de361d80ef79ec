#pragma once

#include <array>

#include "formula/graph.hpp"

namespace specvmm::formula {

/// Adds the derivatives of `root` by each slot to the graph, by reverse-mode differentiation.
///
/// Only the branch of `if`, `min` or `max` that is taken contributes. Where a function is continuous but has
/// no finite slope (sqrt, abs or hypot at 0, asin at 1), the slope counts as 0.
std::array<NodeId, slot_count> differentiate(Graph& graph, NodeId root);

/// The derivative of a `root` without calls along an axis, by the chain rule through u and its gradient.
/// Jumps and callers' functions count as flat.
NodeId total_derivative(Graph& graph, NodeId root, int axis);

/// The derivative of `root` by one leaf that is no slot.
NodeId derivative_by(Graph& graph, NodeId root, NodeId leaf);

/// The divergence of a flux, by total derivatives.
NodeId expanded_divergence(Graph& graph, const std::array<NodeId, 3>& flux);

}  // namespace specvmm::formula
