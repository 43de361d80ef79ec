#pragma once

#include <memory>
#include <optional>

#include "galerkin/biharmonic.hpp"
#include "galerkin/constant_preconditioner.hpp"
#include "galerkin/data.hpp"
#include "galerkin/dissection.hpp"
#include "galerkin/divergence.hpp"
#include "galerkin/jets.hpp"
#include "galerkin/lifting.hpp"
#include "solvers/system.hpp"
#include "spectral/field.hpp"

namespace specvmm::galerkin {

/// diffusion · (Δu − laplacian): the linear equation that continuation starts from.
struct Starter {
  double diffusion = 1;
  double laplacian = 0;
};

/// A 2-D system on which fast diagonalisation struggles tries differences once, and keeps whichever is
/// faster.
enum class Preconditioning { undecided, diagonalisation, differences };

/// Which fourth-order problem stands for the second-order one.
struct Variant {
  /// Not automatic.
  Form form = Form::plain;
  /// Whether ∂(Δu)/∂n = 0 replaces the problem's extra condition. It has the weakest boundary layer, which
  /// makes it the best way to a smooth solution at ε = 0.
  bool is_free = false;
  Preconditioning preconditioning = Preconditioning::undecided;
};

std::unique_ptr<equations::Equation> make_equation(const equations::Model& model, Variant variant,
                                                   double viscosity);

/// Everything that continuation moves.
struct State {
  formula::Parameters parameters;
  /// The coefficient of −Δ²u. On the way to a solution it differs from the "eps" that formulas see.
  /// −0.0 stands for the end of a path of negative ε.
  double viscosity = 0;
  /// Of the equation's load.
  double share = 1;
  /// The equation solved is blend · F + (1 − blend) · starter.
  double blend = 1;
  Starter starter{};
  /// The slope, relative to the size of u over that of the box, below which a flux is smoothed. It changes u
  /// by about that share at most.
  double smoothing = 1e-13;
  /// A least slope to smooth below, in absolute terms.
  double least_smoothing = 0;
};

/// F − viscosity · Δ²u = 0 at the interior nodes of one grid: the mixed Galerkin method with Gauss–Lobatto
/// quadrature. The unknowns are the interior values of u₀ = u − lifting.
class System final : public solvers::System {
 public:
  /// `data` must outlive it.
  System(const Data& data, const spectral::Resolution& resolution, Variant variant, State state);

  [[nodiscard]] const spectral::Grid& grid() const { return grid_; }
  [[nodiscard]] Variant variant() const { return variant_; }
  [[nodiscard]] const State& state() const { return state_; }
  /// Recomputes only the data that depends on what changed.
  void set(const State& state);

  /// Adds −shift · (x − anchor) to the residual, as an implicit time step does.
  void set_inertia(double shift, ConstSpan anchor);

  [[nodiscard]] spectral::Field field(ConstSpan x) const;
  /// The unknowns of a field from any grid. Its boundary values are replaced by g.
  [[nodiscard]] Vector unknowns(const spectral::Field& field) const;

  /// ∂F/∂(each slot) at the interior nodes, as of the last evaluate(), with the flux's conductivity included.
  [[nodiscard]] const JetArrays& linearisation();
  /// The equation's coefficients at the interior nodes.
  [[nodiscard]] const std::vector<const double*>& coefficients() const { return coefficient_arrays_; }
  [[nodiscard]] double boundary_range() const { return lifting_.range; }
  [[nodiscard]] double offset() const { return lifting_.offset; }
  /// The error in a u of this range that comes from quadrature of the coefficients and from smoothing,
  /// relative to the range.
  [[nodiscard]] double data_error(double range) const;

  [[nodiscard]] std::size_t size() const override { return grid_.interior().size(); }
  [[nodiscard]] double magnitude(ConstSpan x) const override;
  void evaluate(ConstSpan x, Span residual) override;
  bool update_preconditioner(double iterations) override;
  [[nodiscard]] int patience() const override;
  void precondition(ConstSpan in, Span out) override;
  void apply(ConstSpan in, Span out) override;

 private:
  [[nodiscard]] bool can_use_differences() const;
  /// The jet starts at node `begin`.
  void evaluate_points(const formula::Jet& jet, std::size_t begin, std::size_t end, double* residual);
  void blend_points(const formula::JetOutput& derivatives, std::size_t count, const double* laplacian,
                    double* residual) const;
  /// out = (J − op) in, without the fourth-order terms of either.
  void apply_lower_order(ConstSpan in, const ConstantOperator& op, Span out, bool keep_laplacian);
  void take_laplacian(const formula::Jet& jet, std::size_t first, std::size_t count);

  const Data& data_;
  Variant variant_;
  State state_;
  Condition condition_;
  const Datum* bc_value_;
  spectral::Grid grid_;
  std::unique_ptr<equations::Equation> equation_;
  formula::Slots equation_slots_, slots_;
  Lifting lifting_;
  std::vector<NodalValues> coefficients_;
  std::vector<const double*> coefficient_arrays_;
  Biharmonic biharmonic_;
  std::optional<Divergence> divergence_;
  ConstantPreconditioner preconditioner_;
  std::optional<Dissection> differences_;
  double factored_viscosity_ = 0;
  /// While differences are on trial, the iterations for each digit that fast diagonalisation took.
  double to_beat_ = 0;
  Jets jets_;
  JetArrays derivatives_, with_conductivity_;
  Vector laplacian_;
  double shift_ = 0;
  Vector anchor_;
};

}  // namespace specvmm::galerkin
