#pragma once

#include <deque>
#include <optional>

#include "continuation/solution_refinement.hpp"
#include "refinement/extrapolation.hpp"
#include "refinement/refine.hpp"
#include "studies/limit/strand.hpp"
#include "studies/study.hpp"

namespace specvmm::studies {

/// The number with twelve digits that is nearest, so that 0.1/10 is 0.01.
double tidy(double value);

/// An answer for ε → 0.
struct Candidate {
  /// The best guess at the limit of u; for a fold, u at the last ε.
  Field field;
  formula::Parameters parameters;
  Form form = Form::plain;
  std::optional<double> critical{};
  /// The error's two parts.
  double from_grid = INFINITY;
  double from_eps = 0;
  std::optional<double> rate{};
  /// As Result::inner_errors.
  std::vector<double> inner_errors{};
  /// Why it is no better, if that is known.
  std::string obstacle{};
  std::optional<continuation::Imbalance> imbalance{};

  [[nodiscard]] double error() const { return from_grid + from_eps; }
  [[nodiscard]] double size() const { return critical ? std::abs(*critical) : field.range(); }
};

/// Lowers ε by decades, or for a fold, whose error falls slowly and settles late, by half decades.
/// A few grids are followed down side by side: their differences give the discretisation's error, and the
/// changes on the finest, in which most of that error cancels, give the effect of ε.
class Descent : private refinement::Refinable {
 public:
  /// The grids may take `grid_share` of the tolerance.
  Descent(Strand first, double grid_share);

  /// Solves at the first ε, or at the next. Nothing if that cannot be done.
  std::optional<Candidate> advance();
  /// At the present ε, before extrapolation.
  [[nodiscard]] const Strand& finest() const { return strands_.back(); }
  [[nodiscard]] double grid_error() const { return grid_error_; }

 private:
  bool descend();
  bool add_strand(const Resolution& resolution);
  /// Whether a step on this grid would take no more than this share of the work that is left.
  [[nodiscard]] bool is_affordable(const Resolution& resolution, double share) const;
  /// Measures the effect of ε on the finest strand.
  void extrapolate();
  [[nodiscard]] double tolerance() const;

  // At each ε the refinement loop goes through the strands that there are, and then adds finer ones until
  // their error is small beside that of ε.
  std::optional<Field> solve(const Resolution& resolution, const refinement::ErrorEstimator& so_far) override;
  Measure measure(const Field& field, double change) override;
  void keep(double error) override;
  [[nodiscard]] double goal() const override;
  bool meets(double error, double goal) override { return error <= goal || is_capped_; }
  void amend(refinement::Decision& decision) override;

  solvers::Job& job_;
  double first_eps_;
  std::optional<double> last_imbalance_;
  /// What ε is divided by.
  double step_;
  double grid_share_;
  std::deque<Strand> strands_;
  /// How many of them the refinement loop has seen at this ε.
  std::size_t seen_ = 0;
  /// The changes of the descents before the last, as fields, or for a fold as the offsets of empty ones.
  std::vector<Field> changes_;
  refinement::Extrapolation extrapolation_;
  double grid_error_ = INFINITY;
  double change_error_ = 0;
  double last_change_ = INFINITY;
  /// Of one descent on the finest strand.
  double descent_work_ = 0;
  int stages_ = 0;
  bool is_capped_ = false;
};

}  // namespace specvmm::studies
