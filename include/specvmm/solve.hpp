#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "specvmm/problem.hpp"
#include "specvmm/solution.hpp"

namespace specvmm {

enum class Basis { legendre, chebyshev };

/// What the solver is doing now.
struct Progress {
  std::string stage;  ///< for people: "lowering eps", "raising the degree"
  double value = 0;   ///< the quantity that the stage moves
  std::vector<int> degree;
  double seconds = 0;
};

/// How to solve. The defaults suit most problems.
struct Settings {
  /// The maximum-norm error wanted, relative to max u − min u.
  double tol = 1e-6;
  /// One degree for all axes or one for each. When given, `tol` is not enforced.
  std::vector<int> degree;
  Basis basis = Basis::legendre;
  /// 0 picks what is fastest.
  int threads = 0;
  /// When this much time is spent, the best answer so far is returned. A run that ends sooner does not depend
  /// on it.
  double max_seconds = 60;
  /// A solution of a nearby problem to start from. It is ignored unless it leads directly to a solution on
  /// a stable branch, so it changes the time taken but not the answer. For a fold, give a nearby fold's
  /// solution.
  std::optional<Solution> guess;
  /// Called on the calling thread at every Newton step. An exception that it throws ends the solve and
  /// reaches the caller.
  std::function<void(const Progress&)> progress;
};

enum class Status {
  converged,
  unresolved,   ///< an answer, short of the tolerance; `error_estimate` still holds
  no_solution,  ///< the branch of solutions turns back before the target
  failed,
};

struct Result {
  Status status = Status::failed;
  /// The cause and what to try, unless converged.
  std::string message;
  std::vector<std::string> warnings;

  /// Present when converged or unresolved, as are the figures that describe it.
  std::optional<Solution> solution;
  double eps = 0;
  std::vector<int> degree;
  /// The form that was solved: never automatic.
  Form form = Form::plain;

  /// Absolute, in the maximum norm; where there is a `critical`, of that. Infinite if there is too little
  /// evidence.
  double error_estimate = std::numeric_limits<double>::infinity();
  /// Against `Problem::exact`, on a uniform grid that includes the boundary.
  std::optional<double> max_error;
  /// Where the branch turns, and in what: a parameter's name, "eps", or "load" for the share of the
  /// equation's terms without second derivatives.
  std::optional<double> critical;
  std::string critical_parameter;

  double min_u = 0;
  double max_u = 0;
  /// Of the Hessian, away from the boundary layer.
  double min_eigenvalue = 0;
  double max_eigenvalue = 0;

  long newton_steps = 0;
  long linear_iterations = 0;
  double seconds = 0;

  /// For a solve or a fold at ε ≠ 0: roughly how far ε has moved the answer, in the units of
  /// `error_estimate`.
  std::optional<double> eps_effect;

  /// The estimate for u at one point of the solution's domain. It is below `error_estimate` where the error
  /// is confined to the boundary, and infinite at a fold.
  [[nodiscard]] double error_at(const std::vector<double>& point) const;
  /// What that reads: entry k holds at least 2⁻ᵏ⁻² of a side from the boundary. It may be empty.
  std::vector<double> inner_errors{};
  /// Where nothing fixes u's constant, u has mean zero and solves F − ε Δ²u = imbalance. Unless that is zero
  /// within the tolerance, the status is no_solution, though `solution` is present.
  std::optional<double> imbalance{};
};

/// Solves the problem at its ε, choosing the first guess, the path and the degree. Throws InvalidInput.
Result solve(const Problem& problem, const Settings& settings = {});

}  // namespace specvmm
