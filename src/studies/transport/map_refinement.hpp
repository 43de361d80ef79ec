#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "studies/transport/mass.hpp"
#include "studies/transport/twin_boxes.hpp"

namespace specvmm::studies {

/// A map in the common box of TwinBoxes.
struct MapAnswer {
  geometry::Field displacement;
  double viscosity = 0;
  /// Of the map's components, before TwinBoxes::rounding.
  double error = INFINITY;
  double cost = 0;
  double cost_change = INFINITY;
  std::optional<std::pair<double, double>> eigenvalues = {};

  /// The Hessian's least eigenvalue: 0 if that is lost in rounding, as where a density vanishes. The inverse
  /// map's error is at most the map's divided by it.
  double least_stretch();
};

struct RefinedMap {
  std::optional<MapAnswer> answer;
  /// What kept it from the tolerance, if anything.
  std::string obstacle;
};

/// Raises the degree until the map from one mass onto another, or its inverse, meets the tolerance.
RefinedMap refine_map(solvers::Job& job, const TwinBoxes& boxes, const Mass& from, const Mass& onto,
                      bool wants_inverse);

}  // namespace specvmm::studies
