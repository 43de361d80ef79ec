#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "studies/tracker.hpp"

namespace specvmm::studies {

struct Refined {
  /// The best solution; none if even the first resolution could not be solved accurately.
  std::optional<spectral::Field> field;
  double error = 0;
  /// Why the tolerance was not met; empty if it was, or if the degree is fixed.
  std::string obstacle;
  /// Where Newton's method failed, if it did.
  std::optional<Resolution> lost_at;
  /// Whether enough resolutions were compared to trust the error.
  bool is_established = false;
};

/// Solves on a new grid from the guess that the last one gave.
solvers::NewtonReport solve_level(Tracker& tracker, double tolerance);
/// The error that rounding and the data leave in the tracker's solution, however well Newton's method
/// converged.
double noise_of(const Tracker& tracker);

/// Raises the resolution of the tracker's solution until its error is below `tolerance` times its range, or,
/// with `obey_degree`, to the degree that the settings fix.
Refined refine(Tracker& tracker, double tolerance, bool obey_degree, double most_nodes = INFINITY);

}  // namespace specvmm::studies
