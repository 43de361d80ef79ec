#pragma once

#include "galerkin/discretisation.hpp"
#include "galerkin/preconditioners/fast_diagonalisation.hpp"

namespace specvmm::galerkin {

/// Optimal transport of a box onto itself, by the map x + ∇φ:
///
///     t(I + D²φ, e^κ (ρ₀(x)/ρ₁(x + ∇φ))^share) − ε Δ²φ = 0,   ∂φ/∂n = ∂Δφ/∂n = 0,
///
/// where t(H, R) is the least root of det(H − t I) = R, which vanishes only for a convex potential.
/// The unknowns are φ at the interior nodes. Its free constant carries κ, which balances the discrete masses.
class TransportSystem final : public Discretisation {
 public:
  /// Positive functions on the cube [−1, 1]ᵈ with means near 1, for a grid of a given degree.
  struct Densities {
    std::function<Function(int degree)> source;
    /// Empty if it is uniform.
    std::function<Function(int degree)> target;
    bool are_rough = false;
  };

  /// The mesh's axes must have given slopes at both ends, or be periodic.
  TransportSystem(Mesh mesh, Densities densities, State state);

  [[nodiscard]] const Mesh& mesh() const override { return mesh_; }
  [[nodiscard]] Traits traits() const override { return {Form::root, true, densities_.are_rough}; }
  [[nodiscard]] std::unique_ptr<Discretisation> on(const Resolution& resolution) const override {
    return std::make_unique<TransportSystem>(mesh_.with(resolution), densities_, state_);
  }
  [[nodiscard]] const State& state() const override { return state_; }
  void set(const State& state) override;
  [[nodiscard]] Field field(ConstSpan x) const override;
  [[nodiscard]] Vector unknowns(const Field& field) const override;
  [[nodiscard]] const JetArrays& linearisation() override { return coefficients_; }

  [[nodiscard]] double magnitude(ConstSpan x) const override;
  void evaluate(ConstSpan x, Span residual) override;
  bool update_preconditioner(double /*iterations*/) override { return false; }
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

  Mesh mesh_;
  Densities densities_;
  State state_;
  Vector source_;
  Function target_;
  /// Of each interior node in the cube, if there is a target.
  std::array<Vector, 3> positions_;
  /// κ is the mean of φ over the square of the longest side.
  Vector balance_weights_;
  formula::Slots slots_;
  Jets jets_;
  /// The residual's derivatives by each slot; in the value's slot, by κ.
  JetArrays coefficients_;
  FastDiagonalisation preconditioner_;
  Vector work_;
};

}  // namespace specvmm::galerkin
