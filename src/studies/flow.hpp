#pragma once

#include "galerkin/system.hpp"
#include "solvers/runge_kutta.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

/// u_t = F − ε Δ²u on one grid, through the elliptic system with a shift. y holds u at the interior nodes,
/// less a constant.
class Flow final : public solvers::Dynamics {
 public:
  Flow(Study& study, const spectral::Resolution& resolution, Form form);

  [[nodiscard]] const spectral::Grid& grid() const { return system_.grid(); }
  /// With its Jacobian at the last stage.
  galerkin::System& system() { return system_; }

  /// The start of a trajectory from the values of u at the interior nodes.
  solvers::Moment moment(double t, Vector interior_values, double offset = 0);
  spectral::Field field(const solvers::Moment& moment);
  /// How far y is from the steady state of the data at time t, by one Newton step; infinite if that fails.
  double distance_to_steady(double t, ConstSpan y);

  /// Makes damp() look this far ahead, as an error that dies away before u is next needed does no harm.
  void set_horizon(double time) { horizon_ = time; }

  void rate(double t, ConstSpan y, Span f) override;
  bool solve_stage(double t, double weight, ConstSpan known, Span y, double tolerance) override;
  void damp(Span v) override;

 private:
  /// Moves the data to time t, and leaves y's unknowns in x_.
  void load(double t, ConstSpan y);

  Study& study_;
  galerkin::State state_;
  galerkin::System system_;
  double constant_;
  double shift_ = 0;
  double horizon_ = 0;
  galerkin::ConstantPreconditioner smoother_;
  /// y where the system's unknowns are zero.
  Vector base_;
  Vector x_, work_;
};

}  // namespace specvmm::studies
