#pragma once

#include <string>

#include <bitset>
#include "data/features.hpp"
#include "equations/parsed_problem.hpp"
#include "spectral/grid.hpp"

namespace specvmm::studies {

/// What a dense, even grid shows of a function on the cube [−1, 1]ᵈ.
struct DensityLook {
  Function function;
  double least = 0;
  double greatest = 0;
  /// To a few digits.
  double mean = 0;
  bool has_jumps = false;
  /// What the grid may have missed, in the density's own box.
  std::vector<data::Feature> narrow{};
};

DensityLook look_at(int dimension, Function function);
/// Whether it has other values at the two ends of a periodic axis.
bool has_seam(const DensityLook& look, int dimension, std::bitset<3> periodic);

/// The same for a density that is given on its own region. Throws InvalidInput for `option` where the density
/// is negative or not finite, and so does the result's function.
DensityLook look_at_density(const equations::CompiledFunction& function,
                            const std::shared_ptr<const geometry::Region>& region, const std::string& option);

}  // namespace specvmm::studies
