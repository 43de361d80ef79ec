#pragma once

#include <array>
#include <optional>

#include "base/vector.hpp"

namespace specvmm::solvers {

/// y′ = f(t, y), stiff.
class Dynamics {
 public:
  virtual ~Dynamics() = default;

  virtual void rate(double t, ConstSpan y, Span f) = 0;
  /// Solves y = known + weight · f(t, y) from the y given, to an absolute tolerance.
  virtual bool solve_stage(double t, double weight, ConstSpan known, Span y, double tolerance) = 0;
  /// v ← (I − weight · ∂f/∂y)⁻¹ v, roughly, as of the last stage: this removes v's stiff part.
  virtual void damp(Span v) = 0;
};

/// A stiffly accurate diagonally implicit scheme whose first stage is the start of the step.
struct Tableau {
  static constexpr int most_stages = 4;
  using Row = std::array<double, most_stages>;

  int order = 0;
  int stages = 0;
  std::array<Row, most_stages> a{};
  /// The weights of an embedded scheme of one order less, if there is one.
  std::optional<Row> embedded{};
};

extern const Tableau backward_euler;
extern const Tableau trapezoidal;
/// Kennedy and Carpenter's ESDIRK3(2)4L[2]SA. It is L-stable, and its stages are of order 2, which is what
/// keeps order 3 when the boundary data moves.
extern const Tableau esdirk3;

/// A point of a trajectory, with f there.
struct Moment {
  double t = 0;
  Vector y;
  Vector f;
  /// Whether a trajectory starts here, or its data jumps, so that f may be huge and no guide.
  bool is_start = false;
};

/// One step to the time `end`, or nothing if a stage fails. `tolerance` is that of the stages. If `error` is
/// given it receives the maximum norm of the embedded estimate.
std::optional<Moment> step(Dynamics& dynamics, const Tableau& tableau, const Moment& from, double end,
                           double tolerance, double* error = nullptr);

}  // namespace specvmm::solvers
