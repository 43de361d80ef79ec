#pragma once

#include <optional>

#include "galerkin/transport_system.hpp"
#include "studies/mass.hpp"

namespace specvmm::studies {

/// Finds the optimal map from one mass onto another, on one grid after another. Scaling each axis by the
/// square root of the two boxes' ratio makes them one box, and keeps the map a gradient.
class Mover {
 public:
  Mover(Job& job, const Mass& from, const Mass& onto);

  /// Solves on this grid from the last solution, to an error in the map of `accuracy`, as a share of each
  /// side. It ends at ε = 0 if it can. Returns false if no ε works, and then keeps what progress it made.
  bool solve(const spectral::Resolution& resolution, double accuracy);
  /// Solves again on the same grid with a larger ε, unless that would blur much more than the grid does.
  bool raise_viscosity(double accuracy);

  /// φ, on the common box.
  [[nodiscard]] spectral::Field displacement() const { return system_->field(x_); }
  /// The potential on the first mass's own box, with any constant.
  [[nodiscard]] spectral::Field potential() const;
  [[nodiscard]] double viscosity() const { return viscosity_; }
  /// What the iteration leaves in the map, as a share of each side.
  [[nodiscard]] double iteration_error() const { return iteration_error_; }

 private:
  /// The square of the nodes' mean spacing.
  [[nodiscard]] double grid_viscosity() const;
  /// Newton's method from the last solution.
  solvers::NewtonReport correct(Vector& x, double tolerance);
  /// Keeps the solution only if Newton's method converges.
  bool move(double contrast, double viscosity, double accuracy);
  bool raise_contrast(double viscosity);
  /// The map's share of a side for each unit of the next Newton correction.
  double steepness(ConstSpan x);

  Job& job_;
  const Mass& from_;
  const Mass& onto_;
  std::vector<Bounds> box_;
  std::optional<galerkin::TransportSystem> system_;
  Vector x_;
  double contrast_ = 0;
  double viscosity_ = 0;
  double iteration_error_ = 0;
};

}  // namespace specvmm::studies
