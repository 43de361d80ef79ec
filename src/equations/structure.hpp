/// What can be read from the graph of F without evaluating it.
#pragma once

#include <vector>

#include "formula/graph.hpp"

namespace specvmm::equations {

using formula::Graph;
using formula::NodeId;

/// F = principal + lower, where `lower` gathers the additive terms that have no second derivative.
struct Terms {
  NodeId principal = Graph::zero;
  NodeId lower = Graph::zero;
};

Terms split_terms(Graph& graph, NodeId root);

/// `root` with D²u = 0.
NodeId at_zero_hessian(Graph& graph, NodeId root);

/// `root` with the elliptic form in place of det. `side` is that form's argument.
NodeId with_elliptic_determinant(Graph& graph, NodeId root, NodeId side);
/// `root` where u and all its derivatives are zero.
NodeId at_zero_jet(Graph& graph, NodeId root);

/// The divergence leaves that it needs.
std::vector<NodeId> divergences_in(const Graph& graph, NodeId root);
/// `root` with total derivatives in their place.
NodeId with_expanded_divergences(Graph& graph, NodeId root);

bool uses_determinant(const Graph& graph, NodeId root);

/// `root` with each product of data regrouped as (a function of time) × (the rest).
NodeId with_time_apart(Graph& graph, NodeId root);

/// A largest subexpression of F that depends on position but not on u or a setting, unless time can be kept
/// out of its parts, which then need evaluating only once. See Coefficient.
struct PositionPart {
  NodeId node;
  bool is_source;
  bool is_conditional;
};

std::vector<PositionPart> position_parts(const Graph& graph, NodeId root);

/// `root` with coefficient k in place of parts[k].
NodeId with_coefficients(Graph& graph, NodeId root, const std::vector<PositionPart>& parts);

bool contains(const Graph& graph, NodeId root, NodeId part);

/// Whether root = factor × something that does not contain `factor`.
bool is_proportional(const Graph& graph, NodeId root, NodeId factor);

}  // namespace specvmm::equations
