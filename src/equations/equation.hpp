#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "formula/formula.hpp"
#include "formula/jet.hpp"

namespace specvmm::equations {

/// A part of F that depends on position but not on u. The caller evaluates it once for each grid.
struct Coefficient {
  formula::Formula formula;
  /// F is linear in it, and it multiplies no second derivative, so its projection may stand in for it.
  bool is_source = false;
  /// The option that it came from, as InvalidInput names it.
  std::string option;
  /// It occurs only in branches of if, min or max, so it may be undefined where they are not taken.
  bool is_conditional = false;
};

/// A batch of points, of any length.
struct Batch {
  std::size_t count = 0;
  /// An array for each of Equation::slots().
  formula::Jet jet{};
  /// An array for each of Equation::coefficients(), and then one for each divergence that F reads.
  std::span<const double* const> coefficients;
  /// On a graded mesh, an array for each axis of the lengths over which u varies, relative to the domain's.
  /// An equation may use them to scale itself in a way that keeps its solutions.
  std::array<const double*, 3> lengths{};
  /// Where F's derivative by each divergence goes.
  std::span<double* const> by_divergence{};
};

/// F(D²u, ∇u, u, x), which may also read the divergences of a Flux, pointwise, oriented so that it increases
/// with the Hessian of a convex u.
///
/// The load is the part of F without second derivatives, F(0, ∇u, u, x): −f for Monge–Ampère. Continuation
/// scales it, and what is evaluated is F − (1 − share) · load.
class Equation {
 public:
  virtual ~Equation() = default;

  /// The derivatives of u that F and the flux read.
  [[nodiscard]] virtual formula::Slots slots() const = 0;
  [[nodiscard]] virtual const std::vector<Coefficient>& coefficients() const = 0;

  /// Sets the parameters and the load's share for the calls that follow. Cheap.
  virtual void bind(const formula::Parameters& parameters, double share) = 0;

  /// Writes F, and its derivative by each of slots(). Thread-safe, and free of allocation after a thread's
  /// first call. Outputs do not overlap inputs.
  virtual void evaluate(const Batch& batch, double* value, const formula::JetOutput& derivatives) const = 0;
};

}  // namespace specvmm::equations
