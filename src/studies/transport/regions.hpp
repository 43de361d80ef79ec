#pragma once

#include <array>
#include <bitset>
#include <memory>

#include "geometry/region.hpp"
#include "specvmm/transport.hpp"

namespace specvmm::studies {

/// The source's region and the target's. Throws InvalidInput.
std::array<std::shared_ptr<const geometry::Region>, 2> regions_of(const Transport& problem);

std::bitset<3> periodic_axes(const Transport& problem);

/// Whether the boundary condition can be posed for a map onto this region, if either of the two is curved.
inline bool takes_curved_map(const geometry::Region& region) {
  return region.is_curved() && region.is_convex();
}

}  // namespace specvmm::studies
