#pragma once

#include <cmath>
#include <vector>

#include "sweep/problems.hpp"

namespace specvmm::testing {

/// How an answer compares with the known solution.
struct Verdict {
  Result result;
  /// The maximum norm of the error, on a dense grid that crowds the boundary. NaN without an answer.
  double error = NAN;
  /// The error that the tolerance allows.
  double allowed = NAN;
  /// Whether the estimates for single points held.
  bool holds_inside = true;

  [[nodiscard]] bool is_wrongly_converged() const {
    return result.status == Status::converged && !(error <= allowed);
  }
  [[nodiscard]] bool is_understated() const {
    return result.solution && !(error <= result.error_estimate && holds_inside);
  }
  [[nodiscard]] double overestimate() const { return result.error_estimate / error; }
};

Verdict judge(const Trial& trial);

/// Over the verdicts that have an answer and an estimate; NaN if there are none.
double median_overestimate(const std::vector<Verdict>& verdicts);

}  // namespace specvmm::testing
