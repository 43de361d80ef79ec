#pragma once

#include <vector>

#include "studies/weak_transport/histogram.hpp"

namespace specvmm::studies {

/// An atom, and where it should go.
struct Parcel {
  Atom atom;
  spectral::Point aim{};
};

/// Means over the mass that a plan moves.
struct Plan {
  /// Of Σ wₐ xₐ yₐ.
  double product = 0;
  /// Of the distance from a parcel's aim to where it is delivered.
  double miss = 0;
};

/// A plan that delivers the parcels exactly onto the atoms, each near its aim. The atoms are halved again and
/// again, and the parcels with them, in the order of their aims. The atoms' cube stands for a box with
/// `sides`.
Plan bisection_plan(std::vector<Parcel> parcels, std::vector<Atom> atoms, const std::vector<double>& weights,
                    const std::vector<double>& sides);

}  // namespace specvmm::studies
