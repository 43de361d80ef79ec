/// One run of a time-dependent problem, from t = 0.
#pragma once

#include <string>
#include <vector>

#include "refinement/resolution.hpp"
#include "specvmm/evolve.hpp"
#include "studies/evolve/checks.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

/// What all runs of one problem share.
struct Course {
  Study& study;
  const Evolution& evolution;
  const data::Datum& initial;
  Form form = Form::plain;
  /// The ascending times after 0 at which u is kept. The last, which may be infinite, ends the run.
  std::vector<double> stops{};
  /// The size that tolerances are relative to, where u's own range is less.
  double scale = 0;
  Forcing forcing{};
};

struct Run {
  Resolution resolution;
  /// The ends of the steps.
  std::vector<double> steps{};
  /// u at each stop that was reached.
  std::vector<geometry::Field> fields{};
  std::vector<HistoryRow> history{};
  /// The largest range that u had.
  double peak = 0;
  /// The largest Discretisation::least_error of the fields.
  double least_error = 0;
  /// The last field is then the steady state, and the last step's end its time.
  bool is_steady = false;
  /// Why it ended early, and when; empty if it did not.
  std::string failure{};
  double failure_time = 0;
  /// Whether the failure is that the job was interrupted.
  bool is_interrupted = false;
};

/// With steps that keep the local error below `tolerance`, or with Evolution::dt, and a degree that rises
/// when u needs it. With `steady_tolerance` > 0 it ends that near a steady state. All tolerances are
/// relative.
Run explore(const Course& course, const Resolution& resolution, double tolerance, double steady_tolerance);

/// With the given steps, on one grid. `tolerance` bounds what the nonlinear solves add up to.
Run replay(const Course& course, const Resolution& resolution, const std::vector<double>& steps,
           double tolerance);

}  // namespace specvmm::studies
