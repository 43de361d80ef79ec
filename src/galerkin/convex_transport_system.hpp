#pragma once

#include <functional>
#include <memory>

#include "galerkin/discretisation.hpp"
#include "galerkin/jets.hpp"
#include "galerkin/preconditioners/fast_diagonalisation.hpp"
#include "galerkin/preconditioners/modal.hpp"

namespace specvmm::galerkin {

/// Optimal transport of a plane region onto a smooth convex one, whose gauge is G, by the map ∇u:
///
///     t(D²u, det A e^κ (ρ₀(x)/ρ₁(∇u))^share) = 0,   G(∇u) = share + (1 − share) G(∇q) on the boundary.
///
/// t is as in TransportSystem. q is the quadratic, with the Hessian A, that matches the regions' first two
/// moments. The unknowns are u − q, whose mean carries κ, and the field is u − |x|²/2. The boundary condition
/// is a penalty, as in NaturalSides. There is no fourth-order term.
class ConvexTransportSystem final : public Discretisation {
 public:
  struct Data {
    /// Positive functions of their regions' positions, with means near 1. A uniform target is empty.
    Function source, target;
    std::shared_ptr<const geometry::Region> onto;
    bool is_rough = false;
  };

  /// The mesh's sides must be natural.
  ConvexTransportSystem(Mesh mesh, Data data, State state);

  const Mesh& mesh() const override { return mesh_; }
  Traits traits() const override { return {Form::root, true, data_.is_rough}; }
  std::unique_ptr<Discretisation> on(const Resolution& resolution) const override {
    return std::make_unique<ConvexTransportSystem>(mesh_.with(resolution), data_, state_);
  }
  const State& state() const override { return state_; }
  void set(const State& state) override { state_ = state; }
  Field field(ConstSpan x) const override;
  Vector unknowns(const Field& field) const override;
  const JetArrays& linearisation() override { return coefficients_; }

  double magnitude(ConstSpan /*x*/) const override { return scale_; }
  void evaluate(ConstSpan x, Span residual) override;
  bool update_preconditioner(double iterations) override;
  void precondition(ConstSpan in, Span out) override;
  void apply(ConstSpan in, Span out) override;

 private:
  struct BoundaryNode {
    std::size_t node = 0;
    double penalty = 0;
    /// G(∇q).
    double start = 0;
    /// ∇G at the last evaluate().
    geometry::Point slope{};
  };

  void match_moments();
  void find_boundary();
  /// Divides by ρ₁ at the images, and writes the slopes of its logarithm to the gradient's coefficients.
  void follow_target(const std::array<Vector, 2>& images, Vector& right);

  Mesh mesh_;
  Data data_;
  State state_;
  /// A size of u.
  double scale_;
  Vector source_;
  /// A's entries, in the order xx, xy, yy; q − |x|²/2 at all nodes; and ∇q at the active ones.
  std::array<double, 3> stretch_{};
  Vector quadratic_;
  std::array<Vector, 2> start_;
  Vector mean_weights_;
  std::vector<BoundaryNode> boundary_;
  Jets jets_;
  JetArrays coefficients_;
  ModalPreconditioner modal_{Condition::laplacian};
  std::optional<FastDiagonalisation> diagonalisation_;
  bool is_fitted_ = false;
  Vector work_;
};

}  // namespace specvmm::galerkin
