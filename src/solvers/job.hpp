#pragma once

#include <chrono>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "base/deadline.hpp"
#include "base/parallel.hpp"
#include "solvers/newton.hpp"
#include "spectral/kernels/fft.hpp"
#include "specvmm/solve.hpp"

namespace specvmm::solvers {

/// What all stages of one call share, whatever the problem: the settings, the deadline, the count of work and
/// the warnings. Plans are made by the count, which is the same on every run.
class Job {
 public:
  /// Throws InvalidInput.
  explicit Job(const Settings& settings);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  [[nodiscard]] const Settings& settings() const { return settings_; }
  Newton& newton() { return newton_; }
  [[nodiscard]] double work() const { return newton_.work(); }
  /// Until the present attempt's limit.
  [[nodiscard]] double work_left() const { return work_limit_ - work(); }

  /// Runs a task, and says whether it ended before the deadline and before the job's work reached the limit.
  bool attempt(const std::function<void()>& task, double work_limit = INFINITY);
  /// Whether the deadline has interrupted anything.
  [[nodiscard]] bool is_cut() const { return is_cut_; }
  /// Why an attempt was interrupted, for people.
  [[nodiscard]] std::string interruption() const;

  /// Sets what progress reports say.
  void announce(const std::string& stage, double value, std::vector<int> degree);
  void warn(const std::string& warning);
  /// Adds the warnings and the totals.
  void finish(Result& result) const;

 private:
  [[nodiscard]] double seconds() const;
  void monitor();

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  const Settings& settings_;
  ThreadLimit threads_;
  spectral::FftScope transforms_;
  Deadline deadline_;
  bool is_cut_ = false;
  double work_limit_ = INFINITY;
  Newton newton_;
  Progress progress_;
  std::vector<std::string> warnings_;
};

}  // namespace specvmm::solvers
