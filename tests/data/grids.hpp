#pragma once

#include <span>

#include "spectral/grid.hpp"

namespace specvmm::data {

inline spectral::Grid grid_of(Basis basis, std::span<const int> degrees,
                              spectral::Ends ends = spectral::dirichlet) {
  spectral::Resolution resolution;
  for (const int degree : degrees) resolution.push_back({basis, degree, {}, ends});
  return spectral::Grid(resolution);
}

}  // namespace specvmm::data
