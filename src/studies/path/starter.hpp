/// The first solution on a path, found without a guess from the user.
#pragma once

#include "studies/study.hpp"

namespace specvmm::studies {

/// What the equation's terms come to on a paraboloid that balances its load and its boundary data.
/// All of it scales with the units of x, u and f, so the path that is built on it does not depend on them.
struct Scales {
  equations::Starter starter;
  /// A size for Δu where the load gives none.
  double any_laplacian = 0;
  /// The ε at which the fourth-order term matters across the whole box.
  double viscosity = 1;
  /// The mean and the mean magnitude of the load on a flat u.
  double load_mean = 0;
  double load_size = 0;
  /// Whether the load depends on u or ∇u.
  bool load_feeds_back = false;
};

Scales measure_scales(const Study& study, const galerkin::Discretisation& system);

/// Whether the load on a flat u is nowhere positive, so that f ≥ 0, as far as samples of the data show.
bool is_load_negative(Study& study, const State& state);

/// Solves at the branch's state, from the linear starter equation, at the least of a few large viscosities
/// that works and is no smaller than the state's.
bool start(Branch& branch, const Scales& scales);

/// Solves at the branch's state from the Coons patch of g, which is convex where the starter's solution is
/// not: for equations such as log det D²u = f that are defined only there.
bool start_from_boundary(Branch& branch);

}  // namespace specvmm::studies
