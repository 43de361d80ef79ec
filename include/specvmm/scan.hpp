#pragma once

#include <optional>
#include <string>
#include <vector>

#include "specvmm/fold.hpp"

namespace specvmm {

struct ScanRequest {
  /// What is varied: "eps", or parameters' names.
  std::vector<std::string> names;
  /// Each has a value for each name. Neighbours in this order should be near, as one starts from the other.
  std::vector<std::vector<double>> points;
  /// If given, this fold is wanted at each point, not the solution.
  std::optional<FoldSearch> fold = {};
  /// How many points to solve at once, each on one thread, as far as memory allows. 0 is one for each core.
  int jobs = 0;
};

struct ScanRow : Result {
  /// Whether the solver refused the point, for the reason in `message`. The status is then `failed`.
  bool is_invalid = false;
};

/// A row for each point, in their order. Settings::max_seconds is for each point, Settings::guess is not
/// used, and Settings::progress gets the count of finished points. Throws InvalidInput for what is wrong at
/// every point.
std::vector<ScanRow> scan(const Problem& problem, const ScanRequest& request, const Settings& settings = {});

}  // namespace specvmm
