#pragma once

#include <algorithm>
#include <chrono>
#include <string>

#include "base/parallel.hpp"
#include "solvers/newton.hpp"
#include "spectral/grid.hpp"
#include "specvmm/solve.hpp"

namespace specvmm::studies {

/// Thrown through the solvers when Settings::max_seconds is spent. It never leaves the library.
struct OutOfTime {};

/// What all stages of one call share, whatever the problem: the settings, the clock and the count of work.
class Job {
 public:
  /// Throws InvalidInput.
  explicit Job(const Settings& settings);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  [[nodiscard]] const Settings& settings() const { return settings_; }
  solvers::Newton& newton() { return newton_; }
  [[nodiscard]] double seconds() const;
  [[nodiscard]] double seconds_left() const { return deadline_ - seconds(); }
  /// Makes the time run out early, for one stage. Settings::max_seconds is the latest that counts.
  void set_deadline(double seconds) { deadline_ = std::min(seconds, settings_.max_seconds); }

  /// Sets what progress reports say.
  void announce(const std::string& stage, double value, const spectral::Resolution& resolution);
  void warn(const std::string& warning);
  /// Marks a result as converged or, if refinement met an obstacle, as unresolved. `size` is what tol is
  /// relative to.
  void conclude(const std::string& obstacle, double size, const std::string& size_name, Result& result) const;
  /// Adds the warnings and the totals.
  void finish(Result& result) const;

 private:
  void monitor();

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  const Settings& settings_;
  ThreadLimit threads_;
  double deadline_;
  solvers::Newton newton_;
  Progress progress_;
  std::vector<std::string> warnings_;
};

}  // namespace specvmm::studies
