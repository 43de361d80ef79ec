#pragma once

#include <optional>

#include "continuation/branch.hpp"
#include "continuation/solution_refinement.hpp"

namespace specvmm::studies {

/// A solution or a fold on one fixed grid, followed down in ε.
class Strand {
 public:
  /// With a `turn`, it is the fold in the branch's released parameter that is followed.
  explicit Strand(continuation::Branch branch, std::optional<solvers::Turn> turn = std::nullopt,
                  double p_scale = 1)
      : branch_(std::move(branch)), turn_(std::move(turn)), p_scale_(p_scale) {}

  /// Solves accurately at the present ε. `tolerance` is relative.
  bool settle(double tolerance);
  /// Moves to a smaller ε, and remembers the answer at the present one. If it fails, nothing changes.
  bool descend(double eps, double tolerance);
  /// The same on another grid. The grid is changed at the ε before, where the guess is better resolved.
  [[nodiscard]] std::optional<Strand> on(const spectral::Resolution& resolution, double tolerance) const;

  [[nodiscard]] const continuation::Branch& branch() const { return branch_; }
  [[nodiscard]] bool is_fold() const { return turn_.has_value(); }
  [[nodiscard]] double critical() const { return branch_.parameter().value(turn_->point.p); }
  /// The size that the answer's tolerance is relative to.
  [[nodiscard]] double size() const { return turn_ ? std::abs(critical()) : branch_.field().range(); }
  /// The error that Newton's method and the data leave in the answer.
  [[nodiscard]] double noise() const { return noise_; }
  [[nodiscard]] data::Unseen unseen(const geometry::Field& field) {
    return continuation::unseen_in(branch_, field);
  }
  /// The last descent's change of the answer: on all nodes, or one number for a fold. Empty before the first.
  [[nodiscard]] Vector change() const;

  [[nodiscard]] double unit_imbalance() { return continuation::unit_imbalance(branch_); }

 private:
  struct Earlier {
    galerkin::State state;
    Vector x;
    geometry::Field field;
    std::optional<solvers::Turn> turn;
  };

  continuation::Branch branch_;
  std::optional<solvers::Turn> turn_;
  double p_scale_;
  double noise_ = 0;
  std::optional<Earlier> earlier_;
};

}  // namespace specvmm::studies
