#pragma once

#include "galerkin/fast_diagonalisation.hpp"
#include "galerkin/jets.hpp"
#include "solvers/system.hpp"
#include "spectral/field.hpp"

namespace specvmm::galerkin {

/// Optimal transport of a box onto itself, by the map x + ∇φ:
///
///     t(I + D²φ, e^κ (ρ₀(x)/ρ₁(x + ∇φ))^contrast) − ε Δ²φ = 0,   ∂φ/∂n = ∂Δφ/∂n = 0,
///
/// where t(H, R) is the least root of det(H − t I) = R, which vanishes only for a convex potential.
/// The unknowns are φ at the interior nodes. Its free constant carries κ, which balances the discrete masses.
class TransportSystem final : public solvers::System {
 public:
  /// The densities are positive functions on the cube [−1, 1]ᵈ, with means near 1. An empty `target` is
  /// uniform.
  TransportSystem(spectral::Grid grid, const Function& source, Function target);

  [[nodiscard]] const spectral::Grid& grid() const { return grid_; }
  void set(double contrast, double viscosity);

  [[nodiscard]] spectral::Field field(ConstSpan x) const;
  [[nodiscard]] Vector unknowns(const spectral::Field& field) const;

  [[nodiscard]] std::size_t size() const override { return source_.size(); }
  [[nodiscard]] double magnitude(ConstSpan x) const override;
  void evaluate(ConstSpan x, Span residual) override;
  bool update_preconditioner(double iterations) override;
  void precondition(ConstSpan in, Span out) override;
  void apply(ConstSpan in, Span out) override;

 private:
  [[nodiscard]] ConstantOperator typical_operator() const;
  [[nodiscard]] double balance(ConstSpan x) const { return dot(balance_weights_, x); }
  /// Writes ρ₁(x + ∇φ), and the slopes of its logarithm to the gradient's coefficients.
  void follow_target(std::size_t first, std::size_t count, const formula::Jet& jet, double* density);
  void evaluate_part(std::size_t first, std::size_t count, formula::Jet jet, double balance,
                     double* residual);
  void subtract_viscous_term(ConstSpan x, Span out);

  spectral::Grid grid_;
  Vector source_;
  Function target_;
  /// Of each interior node in the cube, if there is a target.
  std::array<Vector, 3> positions_;
  /// κ is the mean of φ over the square of the longest side.
  Vector balance_weights_;
  double shortest_ = 0;
  double longest_ = 0;
  double contrast_ = 1;
  double viscosity_ = 0;

  formula::Slots slots_;
  Jets jets_;
  /// The residual's derivatives by each slot; in the value's slot, by κ.
  JetArrays coefficients_;
  FastDiagonalisation preconditioner_;
  Vector work_;
};

}  // namespace specvmm::galerkin
