#pragma once

#include <algorithm>
#include <chrono>
#include <string>

#include "base/parallel.hpp"
#include "galerkin/system.hpp"
#include "solvers/newton.hpp"
#include "spectral/grid.hpp"
#include "specvmm/solve.hpp"

namespace specvmm::studies {

/// Thrown through the solvers when Settings::max_seconds is spent. It never leaves the library.
struct OutOfTime {};

/// What all stages of one call share: the checked problem, the settings, the clock and the count of work.
class Study {
 public:
  /// With `initial` data the problem depends on time, and its data is looked over at `survey_time`.
  /// Throws InvalidInput.
  Study(const Problem& problem, const Settings& settings, const Expression* initial = nullptr,
        double survey_time = 0);
  Study(const Study&) = delete;
  Study& operator=(const Study&) = delete;

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const galerkin::Data& data() const { return data_; }
  /// The root form is not linear in f, so it has f sampled where the others have it projected.
  const galerkin::Data& data_for(galerkin::Variant variant);
  [[nodiscard]] const equations::Model& model() const { return data_.model; }
  /// As the problem asked for it.
  [[nodiscard]] Form form() const { return form_; }
  void set_form(Form form) { form_ = form; }
  /// The form to try first.
  [[nodiscard]] Form first_form() const;
  /// The problem as it was posed.
  [[nodiscard]] galerkin::State target() const;
  solvers::Newton& newton() { return newton_; }
  [[nodiscard]] double seconds() const;
  [[nodiscard]] double seconds_left() const { return deadline_ - seconds(); }
  /// Makes the time run out early, for one stage. Settings::max_seconds is the latest that counts.
  void set_deadline(double seconds) { deadline_ = std::min(seconds, settings_.max_seconds); }
  /// Whether the sign of ε chooses between convex and concave even at ε = 0, whatever g is.
  [[nodiscard]] bool is_branch_fixed() const { return is_branch_fixed_; }
  void fix_branch() { is_branch_fixed_ = true; }

  /// Sets what progress reports say.
  void announce(const std::string& stage, double value, const spectral::Resolution& resolution);
  void warn(const std::string& warning);
  /// Sets the form that was solved, with a warning if the solver chose the elliptic one itself.
  void report_form(Form form, Result& result);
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
  galerkin::Data data_;
  std::optional<galerkin::Data> sampled_data_;
  Form form_;
  bool is_branch_fixed_ = false;
  double deadline_;
  solvers::Newton newton_;
  Progress progress_;
  std::vector<std::string> warnings_;
};

}  // namespace specvmm::studies
