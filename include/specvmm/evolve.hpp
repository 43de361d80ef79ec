#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "specvmm/solve.hpp"

namespace specvmm {

enum class Scheme {
  esdirk3,         ///< L-stable, of order 3, with error control
  euler,           ///< backward Euler
  crank_nicolson,  ///< the trapezoidal rule
};

/// Turns a Problem into u_t = F − ε Δ²u from t = 0. Its f, g, bc_value and exact may then use t.
struct Evolution {
  Expression initial = 0;
  /// Needed unless `until_steady`, which it then limits.
  std::optional<double> end_time = {};
  Scheme scheme = Scheme::esdirk3;
  /// Fixes the step, so that Settings::tol is enforced in space only. euler and crank_nicolson need it.
  std::optional<double> dt = {};
  /// When to take snapshots.
  std::vector<double> times = {};
  /// Whether to stop once u is within the tolerance of a steady state.
  bool until_steady = false;
  /// Whether to fill in EvolveResult::history, and the points whose values it is to hold.
  bool history = false;
  std::vector<std::vector<double>> probes = {};
};

struct Snapshot {
  double t = 0;
  Solution solution;
};

/// The state after one step. The norms are taken at the nodes.
struct HistoryRow {
  double t = 0;
  double min_u = 0;
  double max_u = 0;
  /// (∫ u²)^½.
  double l2_norm = 0;
  /// max |u_t|, as the mean over the step; NaN in the first row.
  double max_rate = 0;
  std::vector<double> probes;
};

/// `solution` is u at `time`. `error_estimate` = time_error + space_error covers it and the snapshots after t
/// = 0. If u blows up or the equation stops being parabolic, the status is `failed`, `time` is when, and the
/// snapshots and the history go up to there.
struct EvolveResult : Result {
  double time = 0;
  bool is_steady = false;
  double time_error = std::numeric_limits<double>::infinity();
  double space_error = std::numeric_limits<double>::infinity();
  /// In the run that gave the answer.
  long time_steps = 0;
  /// In order of time.
  std::vector<Snapshot> snapshots;
  std::vector<HistoryRow> history;
};

/// Checks both without solving, and returns the box. Throws InvalidInput.
std::vector<Bounds> validate(const Problem& problem, const Evolution& evolution);

/// Settings::tol is relative to the largest range of u among the outputs, or to a hundredth of the largest on
/// the way if that is more. Settings::guess is not used. Throws InvalidInput.
EvolveResult evolve(const Problem& problem, const Evolution& evolution, const Settings& settings = {});

}  // namespace specvmm
