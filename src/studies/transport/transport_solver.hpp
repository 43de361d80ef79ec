#pragma once

#include "continuation/branch.hpp"
#include "studies/transport/map_frame.hpp"
#include "studies/transport/mass.hpp"

namespace specvmm::studies {

/// Finds the optimal map from one mass onto another, on one grid after another.
class TransportSolver {
 public:
  TransportSolver(solvers::Job& job, const MapFrame& frame, const spectral::Resolution& first,
                  const Mass& from, const Mass& onto);

  /// Solves on this grid from the last solution, to an error in the map of `accuracy`. It ends at ε = 0 if it
  /// can. Returns false if no ε works, and then keeps what progress it made.
  bool solve(const spectral::Resolution& resolution, double accuracy);
  /// Solves again on the same grid with a larger ε, unless that would blur much more than the grid does.
  bool raise_viscosity(double accuracy);

  /// φ, for the map x + ∇φ.
  [[nodiscard]] geometry::Field displacement() const { return branch_.field(); }
  [[nodiscard]] double viscosity() const { return branch_.state().viscosity; }
  /// What the iteration leaves in the map.
  [[nodiscard]] double iteration_error() const { return iteration_error_; }

 private:
  /// The square of the nodes' mean spacing.
  [[nodiscard]] double grid_viscosity() const;
  /// Newton's method at the branch's state, to an error in the map of `accuracy`.
  solvers::NewtonReport correct(double accuracy);
  /// The same at full contrast and this viscosity. If it fails, nothing changes.
  bool jump(double viscosity, double accuracy);
  /// The map's change for each unit of the next Newton correction.
  double steepness();

  continuation::Branch branch_;
  double iteration_error_ = 0;
};

}  // namespace specvmm::studies
