#pragma once

#include <optional>
#include <string>
#include <vector>

#include "specvmm/solve.hpp"

namespace specvmm {

/// Which turning point to look for.
struct FoldSearch {
  /// "eps", or one of Problem::parameters whose value is a number. The search starts at its value there.
  std::string parameter;
  /// Where to look. By default, up to 10⁴ times as far from zero as the start or as 1, whichever is more; for
  /// eps, within a factor of 1000 of the start.
  std::optional<Bounds> range = {};
  /// Whether to fill in FoldResult::branch.
  bool branch = false;
};

/// A solution on the curve through a fold.
struct BranchPoint {
  double parameter = 0;
  /// The signed distance from the fold along the curve: negative on the side that the search came from.
  double arclength = 0;
  double min_u = 0;
  double max_u = 0;
  Solution solution;
};

/// `critical` is the parameter's value at the fold, `error_estimate` its error, and `solution` the solution
/// there. Settings::tol is relative to `critical`. Where no fold is found the status is `failed`, and
/// `message` says why.
struct FoldResult : Result {
  /// In order along the curve, with the fold among them; accurate enough to plot.
  std::vector<BranchPoint> branch;
};

/// Finds where the branch of solutions turns back in a parameter. Throws InvalidInput.
FoldResult fold(const Problem& problem, const FoldSearch& search, const Settings& settings = {});

}  // namespace specvmm
