/// The seam between a discrete problem and all that follows, refines or judges its solutions.
#pragma once

#include <memory>

#include <algorithm>
#include <optional>
#include "data/features.hpp"
#include "equations/homotopy.hpp"
#include "galerkin/jets.hpp"
#include "geometry/field.hpp"
#include "solvers/system.hpp"

namespace specvmm::galerkin {

using geometry::Field;
using spectral::Resolution;

/// Everything that continuation moves.
struct State {
  formula::Parameters parameters{};
  /// The coefficient of −Δ²u. On the way to a solution it differs from the "eps" that formulas see.
  /// −0.0 stands for the end of a path of negative ε.
  double viscosity = 0;
  /// Of the equation's load, or of the contrast between a transport's densities.
  double share = 1;

  /// As in equations::Homotopy.
  double blend = 1;
  equations::Starter starter{};
  /// The slope, relative to the size of u over that of the domain, below which a flux is smoothed on the
  /// coarsest grid.
  double smoothing = 1e-13;
  /// A least slope to smooth below, in absolute terms.
  double least_smoothing = 0;
  /// Of both the load and the variation of g.
  double size = 1;
};

/// What decides how far Newton's method and the comparison of degrees can be trusted.
struct Traits {
  /// Not automatic.
  Form form = Form::plain;
  bool has_determinant = false;
  bool has_rough_data = false;
  /// Whether it works on graded axes when it has no viscosity.
  bool admits_grading = false;
  /// As equations::Model has them.
  bool has_switches = false;
  bool has_flux = false;
};

/// A problem on one mesh, at one state. Its unknowns x stand for a field.
class Discretisation : public solvers::System {
 public:
  [[nodiscard]] virtual const Mesh& mesh() const = 0;
  [[nodiscard]] virtual Traits traits() const = 0;
  /// The same problem, at the same state, on another grid.
  [[nodiscard]] virtual std::unique_ptr<Discretisation> on(const Resolution& resolution) const = 0;

  [[nodiscard]] virtual const State& state() const = 0;
  /// Throws InvalidInput where the data is not finite, and is then of no use but for on() and state().
  virtual void set(const State& state) = 0;
  /// Whether the problem makes sense at these parameters.
  [[nodiscard]] virtual bool admits(const formula::Parameters& /*parameters*/) const { return true; }

  [[nodiscard]] virtual Field field(ConstSpan x) const = 0;
  /// The unknowns of a field from any grid, once it is made to meet the boundary conditions.
  [[nodiscard]] virtual Vector unknowns(const Field& field) const = 0;
  /// The residual's derivative by each slot of the jet, at the active nodes, as of the last evaluate().
  [[nodiscard]] virtual const JetArrays& linearisation() = 0;

  /// The error that quadrature and smoothing of the data leave in a solution of this range, relative to it.
  [[nodiscard]] virtual double data_error(double /*range*/) const { return 0; }
  /// The error that a solution has from what lies between the nodes. It follows an evaluate() there.
  [[nodiscard]] virtual data::Unseen unseen(const Field& /*solution*/) { return {}; }
  [[nodiscard]] bool may_grade() const { return traits().admits_grading && state().viscosity == 0; }
  /// Where nothing fixes u's constant: the c in F − viscosity · Δ²u = c that x stands for.
  [[nodiscard]] virtual std::optional<double> imbalance(ConstSpan /*x*/) const { return std::nullopt; }

  /// The largest ∂F/∂u at the last evaluate(), for an F that increases with the Hessian. Where that is not
  /// positive, nothing grows.
  [[nodiscard]] virtual double reaction() {
    const Vector& slopes = linearisation()[formula::value_slot];
    return slopes.empty()                    ? 0
           : std::signbit(state().viscosity) ? -std::ranges::min(slopes)
                                             : std::ranges::max(slopes);
  }

  [[nodiscard]] std::size_t size() const final { return mesh().active().size(); }
  /// A node's share of the contractions grows with the degree, and matches the rest of its work at this one.
  [[nodiscard]] double cost() const final {
    constexpr double even_degree = 130;
    return static_cast<double>(size()) * std::max(mesh().dimension() - 1, 1) *
           (1 + mesh().highest_degree() / even_degree);
  }
};

/// One whose residual is also a rate of change, u_t at the active nodes.
class Semidiscretisation : public Discretisation {
 public:
  /// Moves x to where it may be, such as above an obstacle.
  virtual void make_feasible(Span x) const = 0;
  /// Adds −shift · (x − anchor) to the residual, as an implicit time step does.
  virtual void set_inertia(double shift, ConstSpan anchor) = 0;
  /// v ← (I − J/rate)⁻¹ v, roughly, for the Jacobian J without inertia: removes what decays faster than the
  /// rate.
  virtual void damp(double rate, Span v) = 0;
};

}  // namespace specvmm::galerkin
