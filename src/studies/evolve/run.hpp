/// What a run of a time-dependent problem is given, and what it records.
#pragma once

#include <string>
#include <vector>

#include <algorithm>
#include "refinement/resolution.hpp"
#include "specvmm/evolve.hpp"
#include "studies/evolve/forcing.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

/// How fast small errors grow along a run.
struct Growth {
  /// The ends of the steps.
  std::vector<double> times{};
  /// The rightmost eigenvalue of the Jacobian during each.
  std::vector<double> rates{};
  /// The most that an error which is made in each is later multiplied by.
  std::vector<double> gains{};

  /// From the times and the rates.
  void find_gains();
  [[nodiscard]] double rate(double t) const { return times.empty() ? 0 : rates[index(t)]; }
  [[nodiscard]] double gain(double t) const { return gains.empty() ? 1 : gains[index(t)]; }
  [[nodiscard]] std::size_t index(double t) const {
    return std::upper_bound(times.begin(), times.end() - 1, t) - times.begin();
  }
};

/// What all runs of one problem share.
struct Course {
  Study& study;
  const Evolution& evolution;
  const data::Datum& initial;
  const Forcing& forcing;
  Form form = Form::plain;
  /// The ascending times after 0 at which u is kept. The last, which may be infinite, ends the run.
  std::vector<double> stops{};
  /// The size that tolerances are relative to, where u's own range is less.
  double scale = 0;
  /// As the last run that chose its own steps found it.
  Growth growth{};
  /// Whether every step must be accurate, although its error will have died away before the next stop.
  bool is_careful = false;
};

/// Those that suit its runs.
refinement::Maps maps_for(const Study& study);
/// Graded, where that is allowed, towards the sides at which the initial slope is infinite.
Resolution first_resolution(const Course& course);

struct Run {
  Resolution resolution;
  /// The ends of the steps.
  std::vector<double> steps{};
  /// u at each stop that was reached.
  std::vector<geometry::Field> fields{};
  std::vector<HistoryRow> history{};
  /// The largest range that u had.
  double peak = 0;
  /// The error from what lies between the nodes, and that from rounding, both as they have grown.
  data::Unseen unseen{};
  double rounding = 0;
  Growth growth{};
  /// The last field is then the steady state, and the last step's end its time.
  bool is_steady = false;
  /// Why it ended early, and when; empty if it did not.
  std::string failure{};
  double failure_time = 0;
  /// Whether the failure is that the job was interrupted.
  bool is_interrupted = false;

  /// What tolerances are relative to.
  [[nodiscard]] double scale() const;
};

HistoryRow history_row(const Field& field, double t, double rate, const Evolution& evolution);

/// The error at the first stop from narrow features of the initial data. The projection sees far narrower
/// ones than the nodes do, and that is enough once diffusion has spread them.
data::Unseen unseen_in_initial(const Course& course, galerkin::Discretisation& system);

}  // namespace specvmm::studies
