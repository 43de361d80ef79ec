#pragma once

#include <optional>

#include "solvers/newton.hpp"
#include "solvers/system.hpp"

namespace specvmm::solvers {

/// A solution of R(x, p) = 0, with the direction (dx, dp) of the curve of solutions through it.
struct BranchPoint {
  Vector x;
  double p = 0;
  Vector dx;
  double dp = 0;
};

/// A turning point, where dp = 0.
struct Turn {
  BranchPoint point;
  /// d²p/ds²: negative where p has a maximum.
  double curvature = 0;
  /// The error that the iteration left in p.
  double error = 0;
};

/// The steps of pseudo-arclength continuation, on one grid. Lengths are ds² = mean(dx²)/magnitude² +
/// dp²/p_scale², and ∂R/∂p is a difference quotient, which affects the speed of convergence but not the
/// answers.
class BorderedSystem : private System {
 public:
  BorderedSystem(Family& family, Newton& newton, double p_scale)
      : family_(family), newton_(newton), p_scale_(p_scale) {}

  [[nodiscard]] double p_scale() const { return p_scale_; }
  void set_scale(double p_scale) { p_scale_ = p_scale; }
  /// A floor under the magnitude, so that steps do not shrink to nothing where x passes through zero.
  void set_least_magnitude(double magnitude) { least_magnitude_ = magnitude; }

  /// Replaces the point's direction, a rough one on entry, by the unit tangent on the same side.
  bool find_tangent(BranchPoint& point, double tolerance = 1e-2);
  /// The point a distance ds along the tangent, corrected onto the curve; ds = 0 only corrects.
  std::optional<BranchPoint> step(const BranchPoint& from, double ds, const NewtonOptions& options);
  /// The cosine of the angle between the directions at two points.
  double alignment(const BranchPoint& a, const BranchPoint& b);

  /// Newton's method for the extended system R = 0, dp/ds = 0, from a point near a turn. `tolerance` is on p,
  /// and `x_tolerance` on the relative distance along the curve.
  std::optional<Turn> locate_turn(BranchPoint point, double tolerance, double x_tolerance);

  /// The steps of the last corrector.
  [[nodiscard]] int newton_steps() const { return newton_steps_; }

 private:
  /// Takes units, the anchor z and the unit normal of the hyperplane from a point.
  void anchor_at(const BranchPoint& point);
  bool residual_at(ConstSpan z, Span residual);
  std::optional<double> curvature_at(const BranchPoint& point);

  // The bordered system in z = (x, weight · p): R = 0 and normal · (z − anchor) = 0.
  [[nodiscard]] std::size_t size() const override { return anchor_.size(); }
  [[nodiscard]] double magnitude(ConstSpan z) const override;
  void evaluate(ConstSpan z, Span residual) override;
  bool update_preconditioner(double iterations) override;
  [[nodiscard]] int patience() const override { return family_.system().patience(); }
  [[nodiscard]] double cost() const override { return family_.system().cost(); }
  void precondition(ConstSpan in, Span out) override;
  void apply(ConstSpan in, Span out) override;

  Family& family_;
  Newton& newton_;
  double p_scale_;
  double least_magnitude_ = 0;
  double unit_ = 1;    ///< the Euclidean length in z of ds = 1
  double weight_ = 1;  ///< z's last entry over p
  Vector anchor_, normal_, by_parameter_, column_, work_;
  bool column_is_current_ = false;
  int newton_steps_ = 0;
};

}  // namespace specvmm::solvers
