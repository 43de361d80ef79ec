#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "studies/transport/map_frame.hpp"
#include "studies/transport/mass.hpp"

namespace specvmm::studies {

/// A map in the region of a MapFrame.
struct MapAnswer {
  geometry::Field displacement;
  double viscosity = 0;
  /// Of the map's components, before MapFrame::rounding.
  double error = INFINITY;
  /// The part of that which the fourth-order term added, to untangle the map.
  double ironing = 0;
  double cost = 0;
  double cost_change = INFINITY;
  std::optional<std::pair<double, double>> eigenvalues = {};
  /// For rough densities, whose Hessians ripple: by how much the last changes of the map grew in its inverse.
  double inverse_gain = INFINITY;
  /// A map that opens a box's corner onto a smooth boundary has no stretch there, and a polynomial may fold.
  /// So this share of each side is left out of the eigenvalues at the corners, and adds to the inverse's
  /// error.
  double corner = 0;

  /// The Hessian's least eigenvalue: 0 if that is lost in rounding, as where a density vanishes. The inverse
  /// map's error is at most the map's divided by it.
  double least_stretch();
  /// What the map's error is to be divided by, for that of its inverse.
  double firmness();
  /// The most that an error of the map grows by in the mean error of its inverse, over the mass `onto`. This
  /// is finite even where the map is singular.
  double mean_inverse_gain(const Mass& onto);
};

struct RefinedMap {
  std::optional<MapAnswer> answer;
  /// What kept it from the tolerance, if anything.
  std::string obstacle;
};

/// Raises the degree until the map from one mass onto another, or its inverse, meets the tolerance.
RefinedMap refine_map(solvers::Job& job, const MapFrame& frame, const Mass& from, const Mass& onto,
                      bool wants_inverse);

}  // namespace specvmm::studies
