#pragma once

#include <optional>

#include "studies/tracker.hpp"

namespace specvmm::studies {

/// Lowers ε a decade at a time from the tracker's solution, and tries ε = 0 after each. It keeps a solution
/// there only if the equation is elliptic at every node.
bool lower_eps_to_zero(Tracker& tracker);

/// The variant that is the surest way to ε = 0, if there is one beside the problem's own: the root form for a
/// determinant with f ≥ 0, or else the free condition. It sets the sign of the state's zero to that of the
/// solution that g allows.
std::optional<galerkin::Variant> variant_for_zero(Study& study, galerkin::State& state,
                                                  const Resolution& resolution);

}  // namespace specvmm::studies
