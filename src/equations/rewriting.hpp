#pragma once

#include <optional>
#include "equations/samples.hpp"
#include "equations/structure.hpp"

namespace specvmm::equations {

/// Equivalent ways to write F that are easier to solve.

/// F = min(max(rest, lower − u), upper − u), up to positive factors of its branches.
struct Constrained {
  NodeId rest = Graph::zero;
  std::array<std::optional<NodeId>, 2> obstacles{};
};
/// Takes out the outer branches of max and min that are obstacles. F must increase with the Hessian.
Constrained split_obstacles(Graph& graph, NodeId root);

/// Where F is a max or min of branches, each may have any positive factor. This gives them factors that make
/// them equally stiff over this length.
NodeId with_balanced_branches(Graph& graph, NodeId root, const Samples& samples, double length);

/// The trace of ∂F/∂D²u, for an F without divergences.
NodeId diffusivity_of(Graph& graph, NodeId root);

/// A quasilinear F, divided by about the least eigenvalue of ∂F/∂D²u. Newton's method strays where that
/// fades, as it does for a steep minimal surface.
NodeId with_least_diffusion_one(Graph& graph, NodeId root);

/// Whether one of F's fluxes may jump, or has data in it.
bool has_rough_flux(const Graph& graph, NodeId root);

/// F with each second-order term and flux reversed where its diffusivity, a function of u, is negative. A
/// polynomial undershoots beside a front, and must not diffuse backward there.
NodeId with_forward_diffusion(Graph& graph, NodeId root, NodeId diffusivity);

}  // namespace specvmm::equations
