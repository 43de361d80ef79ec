#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "studies/map_measures.hpp"
#include "studies/mass.hpp"

namespace specvmm::studies {

/// A potential, with the errors of its map and of the inverse map.
struct MapAnswer {
  spectral::Field potential;
  double viscosity = 0;
  MapChange error;
  double cost = 0;
  double cost_change = INFINITY;
  std::optional<std::pair<double, double>> eigenvalues = {};

  bool is_tangled() {
    if (!eigenvalues) eigenvalues = eigenvalue_range(potential);
    return !(eigenvalues->first > 0);
  }
  /// Tangled by more than the rounding of a map that is flat where a density vanishes.
  bool is_folded() { return is_tangled() && !(eigenvalues->first > -1e-7 * eigenvalues->second); }
};

struct RefinedMap {
  std::optional<MapAnswer> answer;
  /// What kept it from the tolerance, if anything.
  std::string obstacle;
};

/// Raises the degree until the map from one mass onto another, or its inverse, meets the tolerance.
RefinedMap refine_map(Job& job, const Mass& from, const Mass& onto, bool wants_inverse);

double longest_side(const std::vector<Bounds>& box);

}  // namespace specvmm::studies
