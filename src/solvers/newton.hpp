#pragma once

#include <functional>
#include <limits>

#include "solvers/gmres.hpp"
#include "solvers/system.hpp"

namespace specvmm::solvers {

struct NewtonOptions {
  /// The maximum-norm error wanted, relative to System::magnitude.
  double tolerance = 1e-10;
  int max_steps = 40;
  /// The shortest share of a step that the line search tries before giving up.
  double min_damping = 1.0 / 128;
  /// The tolerance of the first linear solve; the later ones follow the rate of convergence.
  double first_forcing = 0.03;
  int max_linear_iterations = 600;
  /// An error that is small enough, whatever the magnitude.
  double absolute_tolerance = 0;
  /// Gives up after a full step that leaves more than this share of the residual.
  double max_contraction = 1;
  /// Takes full steps even if they raise the residual, as suits an equation that is concave in the Hessian.
  bool is_undamped = false;
  /// Gives up at a step that is longer than the last but one.
  bool must_shrink = false;
  /// Damps steps so that an energy falls, and not the residual, as suits an equation in divergence form.
  bool follows_energy = false;
  /// Takes the last step's length for the error, where the residual says little of it.
  bool is_sceptical = false;

  /// The same, to another tolerance.
  [[nodiscard]] constexpr NewtonOptions to(double other) const {
    NewtonOptions options = *this;
    options.tolerance = other;
    return options;
  }
};

struct NewtonReport {
  bool converged = false;
  /// Whether the residual at the start was finite.
  bool finite = true;
  int steps = 0;
  /// An estimate of the absolute error left in x. It exceeds the tolerance where rounding set in first.
  double error = std::numeric_limits<double>::infinity();
};

/// Damped inexact Newton–GMRES with Eisenstat–Walker forcing. One object serves a whole study: it keeps its
/// storage, counts the work, and remembers how ill-conditioned the recent systems were.
class Newton {
 public:
  /// `monitor` is called before each step, and may throw. So may the deadline in force, at any iteration.
  explicit Newton(std::function<void()> monitor = {}) : monitor_(std::move(monitor)) {}

  /// Improves x in place; after a failure x is of no use. The system is left with its Jacobian at or next to
  /// x.
  NewtonReport solve(System& system, Span x, const NewtonOptions& options);
  /// Solves P⁻¹J x = b with the system's present Jacobian.
  LinearReport solve_linear(System& system, ConstSpan b, Span x, double tolerance, int max_iterations = 600);

  /// Of the last linear solve.
  [[nodiscard]] double iterations_per_digit() const { return iterations_per_digit_; }
  /// By how much the error in recent solves could exceed the preconditioned residual.
  [[nodiscard]] double amplification() const { return amplification_; }
  [[nodiscard]] long steps() const { return steps_; }
  [[nodiscard]] long linear_iterations() const { return linear_iterations_; }
  /// In the units of System::cost.
  [[nodiscard]] double work() const { return work_; }

 private:
  /// Moves x along −step_ until ‖P⁻¹R‖, or the energy's slope, is acceptable. Returns the share of the step
  /// taken, or 0.
  double line_search(System& system, Span x, double reference, double min_damping, bool follows_energy);

  std::function<void()> monitor_;
  Gmres gmres_;
  Vector residual_, correction_, step_;
  double amplification_ = 0;
  double iterations_per_digit_ = 0;
  double work_ = 0;
  long steps_ = 0;
  long linear_iterations_ = 0;
};

}  // namespace specvmm::solvers
