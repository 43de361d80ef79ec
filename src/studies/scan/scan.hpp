/// A scan: one problem at many values of its parameters.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

#include "specvmm/scan.hpp"

namespace specvmm::studies {

struct Scan : ScanRequest {
  Problem problem;
  Settings settings;
  /// The processes that share the points, and how many of them are on this machine.
  int processes = 1;
  int local_processes = 1;

  [[nodiscard]] Problem problem_at(std::size_t index) const;
};

/// Sets eps or a parameter.
void assign(Problem& problem, const std::string& name, double value);

/// The problem that the result's solution solves: after a fold, the one at the critical value.
Problem solved_problem(Problem problem, const Result& result);

/// Throws InvalidInput for whatever is wrong at all points, with the option "vary" if the points are at
/// fault. Returns the problem at a point that the solver accepts, found without solving.
Problem check_scan(const Scan& scan);

/// Solves points one after another, each from the last solution that it found.
class PointSolver {
 public:
  /// `poll` is called at every Newton step. It may end the work by throwing what is no std::exception.
  PointSolver(const Scan& scan, const std::function<void()>& poll);

  /// Whatever goes wrong at the point is a result, except that what the problem's functions throw passes
  /// through, unless it is InvalidInput.
  ScanRow solve(std::size_t index);

 private:
  const Scan& scan_;
  Settings settings_;
  /// The sign of eps at the guess: solutions for the two signs lie on different branches.
  int guess_sign_ = 0;
};

}  // namespace specvmm::studies
