#pragma once

#include <optional>
#include <vector>

#include "specvmm/fold.hpp"

namespace specvmm {

struct LimitRequest {
  /// If given, the limit of this fold is wanted, not that of the solution.
  std::optional<FoldSearch> fold = {};
  /// Whether to fill in LimitResult::history.
  bool history = false;
};

/// The size of a function in four norms. H¹ and H² include the lower derivatives.
struct Norms {
  double max = 0;
  double l2 = 0;
  double h1 = 0;
  double h2 = 0;
};

/// One ε of a convergence table. What is not known is NaN.
struct LimitRow {
  double eps = 0;
  Form form = Form::plain;
  std::vector<int> degree;
  /// The distance of this row's answer from the exact one at its ε.
  double error_estimate = 0;
  std::optional<double> critical;
  /// Of u^ε − exact where Problem::exact is given, and otherwise of the change from the row before. For a
  /// fold, `max` is the change of `critical`.
  Norms norms;
  /// The powers of ε that the norms show since the row before.
  Norms rates;
};

/// `error_estimate` is the distance to the limit. `eps` and `form` are those of the last solve that the
/// answer uses.
struct LimitResult : Result {
  /// If the answer is extrapolated: the power of ε that its error was measured to fall by.
  std::optional<double> rate;
  std::vector<LimitRow> history;
};

/// The limit as ε → 0 from the side of Problem::eps, whose size does not matter. Settings::degree must be
/// empty, and Settings::guess is not used. Throws InvalidInput.
LimitResult limit(const Problem& problem, const LimitRequest& request = {}, const Settings& settings = {});

}  // namespace specvmm
