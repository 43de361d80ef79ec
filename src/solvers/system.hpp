#pragma once

#include <cstddef>
#include <limits>

#include "base/vector.hpp"

namespace specvmm::solvers {

/// R(x) = 0, with Jacobian J and a preconditioner P ≈ J. The solvers judge everything by P⁻¹R, which has
/// the units and roughly the size of the error in x.
class System {
 public:
  virtual ~System() = default;

  [[nodiscard]] virtual std::size_t size() const = 0;
  /// The size of the solution that x stands for, to which tolerances are relative. Never zero.
  [[nodiscard]] virtual double magnitude(ConstSpan x) const = 0;

  /// The work of a linear iteration, which plans count in place of time.
  [[nodiscard]] virtual double cost() const { return static_cast<double>(size()); }

  /// Writes R(x), which may not be finite, and takes J at x.
  virtual void evaluate(ConstSpan x, Span residual) = 0;
  /// Refits P to the present J if that is worth it, and says whether P changed. `iterations` is what the last
  /// linear solve took for each digit, or 0.
  virtual bool update_preconditioner(double iterations) = 0;
  /// The linear iterations after which a better P should be asked for.
  [[nodiscard]] virtual int patience() const { return std::numeric_limits<int>::max(); }
  /// How many times stiffer than P some modes of J are. They swamp the residual, so linear solves must go
  /// that much further.
  [[nodiscard]] virtual double contrast() const { return 1; }
  /// Whether R switches between branches at each node, so that the way to a solution may raise it, and take a
  /// step for each layer of nodes that switches.
  [[nodiscard]] virtual bool is_piecewise() const { return false; }
  /// Whether the last evaluate() chose other branches than the one before. A short step then says little, as
  /// more may follow.
  [[nodiscard]] virtual bool has_switched() const { return false; }
  /// out = P⁻¹ in. The two do not overlap.
  virtual void precondition(ConstSpan in, Span out) = 0;
  /// The residual's integral against a step. Where R is minus the gradient of an energy, this is the energy's
  /// slope along −step.
  [[nodiscard]] virtual double slope_along(ConstSpan residual, ConstSpan step) const {
    return dot(residual, step);
  }
  /// out = P⁻¹ J in. The two do not overlap.
  virtual void apply(ConstSpan in, Span out) = 0;
};

/// R(x, p) = 0 for a scalar parameter p.
class Family {
 public:
  virtual ~Family() = default;

  virtual System& system() = 0;
  /// Moves the system to p, or returns false if p is outside the range where it is defined.
  virtual bool move_to(double p) = 0;
};

}  // namespace specvmm::solvers
