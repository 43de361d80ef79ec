#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>

#include "studies/convergence.hpp"
#include "studies/extrapolation.hpp"
#include "studies/rung.hpp"

namespace specvmm::studies {

/// An answer for ε → 0.
struct Candidate {
  /// The best guess at the limit of u; for a fold, u at the last ε.
  spectral::Field field;
  formula::Parameters parameters;
  Form form = Form::plain;
  std::optional<double> critical{};
  /// The error's two parts.
  double from_grid = INFINITY;
  double from_eps = 0;
  std::optional<double> rate{};

  [[nodiscard]] double error() const { return from_grid + from_eps; }
  [[nodiscard]] double size() const { return critical ? std::abs(*critical) : field.range(); }
};

/// One ε of a descent, before extrapolation.
struct Stage {
  const Rung& rung;
  double error;
};

/// Lowers ε by decades, or for a fold, whose error falls slowly and settles late, by half decades.
/// A few grids are followed down side by side: their differences give the discretisation's
/// error, and the changes on the finest, in which most of that error cancels, give the effect of ε.
class Descent {
 public:
  explicit Descent(Rung first);

  /// Solves at the first ε, or at the next. Nothing if that cannot be done.
  std::optional<Candidate> advance();
  [[nodiscard]] Stage stage() const { return {rungs_.back(), grid_error_}; }

 private:
  bool descend();
  /// Unless a step on it would take more than this share of the time left.
  bool add_rung(Resolution next, double share_of_time);
  /// Adds finer grids until their error is small beside that of ε.
  void resolve();
  /// Estimates both errors from the present rungs. Returns a finer grid, if one is worth trying.
  std::optional<Resolution> assess();
  [[nodiscard]] Extrapolation extrapolation() const;
  [[nodiscard]] double goal() const;
  [[nodiscard]] double tolerance() const;

  Study& study_;
  double first_eps_;
  /// What ε is divided by.
  double step_;
  std::deque<Rung> rungs_;
  /// The changes of the descents before the last, as fields, or for a fold as the offsets of empty ones.
  std::vector<spectral::Field> changes_;
  Extrapolation extrapolation_;
  double grid_error_ = INFINITY;
  double change_error_ = 0;
  double last_change_ = INFINITY;
  double descent_seconds_ = 0;
  int stages_ = 0;
  bool is_capped_ = false;
};

}  // namespace specvmm::studies
