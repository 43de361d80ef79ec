#pragma once

#include "data/region_function.hpp"
#include "formula/enclosure.hpp"
#include "geometry/mesh.hpp"

namespace specvmm::data {

/// Replaces the samples at the interior nodes by means over their cells, in those cells where the formula
/// jumps. That keeps its integral, as a projection does, and unlike a projection its sign.
void average_across_jumps(const RegionFunction& function, const formula::Enclosure& formula, double t,
                          const geometry::Mesh& mesh, Span values);

}  // namespace specvmm::data
