#pragma once

#include <optional>

#include "galerkin/transport_system.hpp"
#include "studies/mass.hpp"

namespace specvmm::studies {

/// Finds the optimal map from one mass onto another in the same box, on one grid after another.
class Mover {
 public:
  Mover(Job& job, std::vector<Bounds> box, const Mass& from, const Mass& onto)
      : job_(job), from_(from), onto_(onto), box_(std::move(box)) {}

  /// Solves on this grid from the last solution, to an error in the map of `accuracy`. It ends at ε = 0 if it
  /// can. Returns false if no ε works, and then keeps what progress it made.
  bool solve(const spectral::Resolution& resolution, double accuracy);
  /// Solves again on the same grid with a larger ε, unless that would blur much more than the grid does.
  bool raise_viscosity(double accuracy);

  /// φ, for the map x + ∇φ.
  [[nodiscard]] spectral::Field displacement() const { return system_->field(x_); }
  [[nodiscard]] double viscosity() const { return viscosity_; }
  /// What the iteration leaves in the map.
  [[nodiscard]] double iteration_error() const { return iteration_error_; }

 private:
  /// The square of the nodes' mean spacing.
  [[nodiscard]] double grid_viscosity() const;
  /// For solutions on the way.
  [[nodiscard]] double rough_accuracy() const;
  /// Newton's method from the last solution.
  solvers::NewtonReport correct(Vector& x, double tolerance);
  /// Keeps the solution only if Newton's method converges.
  bool move(double contrast, double viscosity, double accuracy);
  bool raise_contrast(double viscosity);
  /// The map's change for each unit of the next Newton correction.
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
