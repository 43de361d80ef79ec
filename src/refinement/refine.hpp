/// The one loop that raises degrees and estimates errors.
#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "refinement/degree_schedule.hpp"
#include "solvers/job.hpp"

namespace specvmm::refinement {

/// A quantity that can be computed on any grid: a solution, a fold, an evolution, a map or a limit. It holds
/// its own answers. Errors are in its own units.
class Refinable {
 public:
  using Measure = ErrorEstimator::Level;

  virtual ~Refinable() = default;

  /// Computes it on a grid, from the last level that worked, and returns the field that shows what the grid
  /// lacks. `so_far` holds the levels before.
  virtual std::optional<geometry::Field> solve(const Resolution& resolution,
                                               const ErrorEstimator& so_far) = 0;
  /// Of the newest level, whose field is `change` away from the last.
  virtual Measure measure(const geometry::Field& field, double change) = 0;
  /// Makes the newest level, whose error is this, the answer.
  virtual void keep(double error) = 0;
  /// The error that is wanted.
  [[nodiscard]] virtual double goal() const = 0;
  virtual bool meets(double error, double goal) { return error <= goal; }
  /// May overrule what is to follow the newest level.
  virtual void amend(Decision& /*decision*/) {}
};

struct RefineOptions {
  bool has_rough_data = false;
  /// Whether the answer is to have the degree that the settings fix, if they do. Higher ones may judge it.
  bool obeys_degree = true;
  double most_nodes = INFINITY;
  /// How many grids that cannot be solved are passed over for finer ones.
  int failures_allowed = 0;
  Maps maps = Maps::sine;
};

struct Refined {
  /// Of the answer that was kept last; infinite unless it is established.
  double error = INFINITY;
  /// Whether enough resolutions were compared to trust the error.
  bool is_established = false;
  /// Why the goal was not met; empty if it was, or if the fixed degree was reached.
  std::string obstacle{};
  /// The grid that could not be solved, if that is why.
  std::optional<Resolution> lost_at{};
  /// How many grids were solved.
  int levels = 0;
  /// If the quantity is the field: its errors as Result::inner_errors has them.
  std::vector<double> inner_errors{};
};

/// Computes the quantity from the `first` resolution up, until its error meets its goal. If the job is
/// interrupted, that is the obstacle.
Refined refine(solvers::Job& job, Refinable& quantity, Resolution first, const RefineOptions& options);

}  // namespace specvmm::refinement
