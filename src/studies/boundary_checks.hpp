/// Whether the boundary conditions can hold with the data.
#pragma once

#include <optional>
#include <string>

#include "equations/model.hpp"
#include "galerkin/elliptic_system.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

/// Throws InvalidInput if g jumps at a corner or an edge of the box.
void check_continuity(const equations::Model& model);

enum class Bend { straight, convex, concave, mixed };
/// How g bends along the edges of the box.
Bend bend_of_g(const equations::Model& model, const formula::Parameters& parameters);

/// At ε = 0 a determinant's solution is the concave one if g allows no other, which the sign of the zero then
/// says.
State with_bend_of_g(const Study& study, State state);

/// Where g jumps along a side of the box, a sentence that says so.
std::optional<std::string> jump_on_side(const equations::Model& model);

/// Where a formula differs from g on the boundary by more than this share of its range: the place and the two
/// values.
std::optional<std::string> differs_from_g(const Study& study, const formula::Formula& other, double share,
                                          int sign = 0);

/// Where `neumann` asks for a slope at a corner or an edge that g contradicts: warns, and returns the
/// warning.
std::optional<std::string> warn_of_neumann_conflict(Study& study);
/// Where `flux` fixes the integral of F at a value that it cannot take for any u, a sentence that says so.
std::optional<std::string> flux_conflict(Study& study, galerkin::Variant variant,
                                         const galerkin::State& state);

}  // namespace specvmm::studies
