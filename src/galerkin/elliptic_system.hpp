#pragma once

#include <memory>
#include <optional>

#include "galerkin/biharmonic.hpp"
#include "galerkin/discretisation.hpp"
#include "galerkin/divergence.hpp"
#include "galerkin/hidden_load.hpp"
#include "galerkin/lifting.hpp"
#include "galerkin/obstacles.hpp"
#include "galerkin/preconditioners/adaptive.hpp"
#include "galerkin/problem_data.hpp"

namespace specvmm::galerkin {

/// Which fourth-order problem stands for the second-order one.
struct Variant {
  /// Not automatic.
  Form form = Form::plain;
  /// Whether ∂(Δu)/∂n = 0 replaces the problem's extra condition. It has the weakest boundary layer, which
  /// makes it the best way to a smooth solution at ε = 0.
  bool is_free = false;
};

/// F − viscosity · Δ²u = 0 at the active nodes of one mesh: the mixed Galerkin method with Gauss–Lobatto
/// quadrature. The unknowns are the active values of u₀ = u − lifting.
class EllipticSystem final : public Semidiscretisation {
 public:
  /// `data` must outlive it.
  EllipticSystem(const ProblemData& data, const Resolution& resolution, Variant variant, State state,
                 Preconditioning preconditioning = {});

  [[nodiscard]] const Mesh& mesh() const override { return mesh_; }
  [[nodiscard]] Traits traits() const override { return traits_; }
  [[nodiscard]] std::unique_ptr<Discretisation> on(const Resolution& resolution) const override;
  [[nodiscard]] const State& state() const override { return state_; }
  /// Recomputes only the data that depends on what changed.
  void set(const State& state) override;
  [[nodiscard]] bool admits(const formula::Parameters& parameters) const override {
    return data_.model.admits(parameters);
  }
  [[nodiscard]] Field field(ConstSpan x) const override;
  [[nodiscard]] Vector unknowns(const Field& field) const override;
  /// With the flux's conductivity included.
  [[nodiscard]] const JetArrays& linearisation() override;
  [[nodiscard]] double data_error(double range) const override;
  /// From |u − g| between the boundary nodes, and from narrow features of the other data.
  [[nodiscard]] data::Unseen unseen(const Field& solution) override;

  [[nodiscard]] std::optional<double> imbalance(ConstSpan x) const override;
  /// With the growth that the sides' inflow can cause.
  double reaction() override;
  void set_inertia(double shift, ConstSpan anchor) override;
  void damp(double rate, Span v) override;

  [[nodiscard]] double magnitude(ConstSpan x) const override;
  void evaluate(ConstSpan x, Span residual) override;
  bool update_preconditioner(double iterations) override;
  [[nodiscard]] int patience() const override { return preconditioner_.patience(mesh_); }
  void precondition(ConstSpan in, Span out) override;
  [[nodiscard]] double slope_along(ConstSpan residual, ConstSpan step) const override;
  [[nodiscard]] bool is_piecewise() const override {
    return obstacles_ || data_.model.diffusivity() != nullptr;
  }
  [[nodiscard]] bool has_switched() const override { return obstacles_ && obstacles_->has_switched(); }
  [[nodiscard]] double contrast() const override;
  void make_feasible(Span x) const override {
    if (obstacles_) obstacles_->clamp(x);
  }
  void apply(ConstSpan in, Span out) override;

 private:
  void bind_equation();

  /// Where no side has values, the residual has the term −tether() · mean(x). It holds the constant of the
  /// starter, and of a problem that leaves it free. There mean(x) is no part of u, and the term is the
  /// imbalance.
  [[nodiscard]] double tether() const;
  void add_tether(ConstSpan x, Span out) const;
  /// On a periodic axis of even degree the highest wave has no slope at the nodes, so a flux misses it. This
  /// damps it.
  void add_highest_waves(ConstSpan x, Span out) const;
  [[nodiscard]] LinearOperator jacobian(double shift);
  [[nodiscard]] double smoothing() const;
  [[nodiscard]] bool has_divergences() const { return divergences_ && state_.blend != 0; }
  /// What a feature of a coefficient does to F, for the solution with this jet and linearisation.
  HiddenLoad load_of(const data::Feature& feature, std::size_t coefficient, const formula::Jet& jet,
                     const JetArrays& linear);
  /// The jet starts at node `begin`.
  void evaluate_points(const formula::Jet& jet, std::size_t begin, std::size_t end, double* residual);
  /// out = (J − op) in, without the fourth-order terms of either.
  void apply_lower_order(ConstSpan in, const ConstantOperator& op, Span out, bool keep_laplacian);
  void take_laplacian(const formula::Jet& jet, std::size_t first, std::size_t count);

  const ProblemData& data_;
  Variant variant_;
  Traits traits_;
  State state_;
  Condition condition_;
  const data::Datum* bc_value_;
  Mesh mesh_;
  equations::Homotopy equation_;
  formula::Slots slots_;
  Lifting lifting_;
  std::vector<data::NodalValues> coefficients_;
  NaturalSides sides_;
  bool has_free_constant_;
  std::unique_ptr<Biharmonic> biharmonic_;
  std::optional<Divergences> divergences_;
  std::optional<Obstacles> obstacles_;
  AdaptivePreconditioner preconditioner_;
  ConstantPreconditioner smoother_;
  AdaptivePreconditioner own_smoother_{condition_, {}};
  WeightedPreconditioner graded_smoother_;
  /// As equations::Batch::lengths.
  std::array<Vector, 3> lengths_;
  Jets jets_;
  JetArrays derivatives_, conductivity_, with_conductivity_;
  Vector laplacian_;
  /// Where no side has values: the mean of the last x, and the rest of it.
  double level_ = 0;
  Vector varying_;
  double shift_ = 0;
  Vector anchor_;
};

}  // namespace specvmm::galerkin
