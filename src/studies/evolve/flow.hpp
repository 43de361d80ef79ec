#pragma once

#include "galerkin/elliptic_system.hpp"
#include "solvers/runge_kutta.hpp"
#include "studies/evolve/forcing.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

/// u_t = F − ε Δ²u on one grid, through the elliptic system with a shift. y holds u at the active nodes,
/// less a constant.
class Flow final : public solvers::Dynamics {
 public:
  Flow(Study& study, const spectral::Resolution& resolution, Form form);

  [[nodiscard]] const geometry::Mesh& mesh() const { return system_->mesh(); }
  /// With its Jacobian at the last stage.
  galerkin::Discretisation& system() { return *system_; }

  /// The start of a trajectory from the values of u at the active nodes.
  solvers::Moment moment(double t, Vector active_values, double offset = 0);
  geometry::Field field(const solvers::Moment& moment);
  /// How far y is from the steady state of the data at time t, by one Newton step; infinite if that fails.
  double distance_to_steady(double t, ConstSpan y);

  /// Makes damp() look this far ahead, as an error that dies away before u is next needed does no harm.
  void set_horizon(double time) { horizon_ = time; }

  void rate(double t, ConstSpan y, Span f) override;
  bool solve_stage(double t, double weight, ConstSpan known, Span y, double tolerance) override;
  void damp(Span v) override;

  /// Call it before each step.
  void begin_step(const solvers::Moment& from);
  /// Keeps the data on the near side of the breaks that the next steps start from and end on.
  void run_between(Forcing::Break last, Forcing::Break next);
  /// The rightmost eigenvalue of the last stage's Jacobian, accurately enough for a step of this length; 0 if
  /// nothing can grow.
  double growth_rate(double length);
  /// The largest change from y's rate at t to that at other times, and the time of it.
  std::pair<double, double> largest_change(double t, ConstSpan y, const std::vector<double>& times);
  /// How closely data that depends on time is looked at, where there is no end time to survey it up to.
  static double data_step(double t) { return 0.05 * t + 1e-3; }

 private:
  /// The system's unknowns at one time.
  struct Sample {
    double t = 0;
    Vector x;
  };

  /// Moves the data to time t, and leaves y's unknowns in x_.
  void load(double t, ConstSpan y);

  Study& study_;
  galerkin::State state_;
  std::unique_ptr<galerkin::Semidiscretisation> system_;
  double constant_;
  double shift_ = 0;
  double horizon_ = 0;
  /// y where the system's unknowns are zero.
  Vector base_;
  Vector x_, work_;
  Forcing::Break last_, next_;
  /// The mode that grows fastest, and its rate.
  Vector mode_;
  double growth_ = 0;
  /// Where g moves: the start of this step and of the last, and the second point of the line of guesses.
  Sample start_;
  Sample before_;
  Sample other_;
};

}  // namespace specvmm::studies
