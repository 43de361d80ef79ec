#pragma once

#include <array>

#include "formula/graph.hpp"

namespace specvmm::formula {

/// Adds the derivatives of `root` by each slot to the graph, by reverse-mode differentiation.
///
/// Only the branch of `if`, `min` or `max` that is taken contributes. Where a function is continuous but has
/// no finite slope (sqrt, abs or hypot at 0, asin at 1), the slope counts as 0.
std::array<NodeId, slot_count> differentiate(Graph& graph, NodeId root);

}  // namespace specvmm::formula
