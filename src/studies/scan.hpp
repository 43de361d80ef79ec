/// A scan: one problem at many values of its parameters.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "specvmm/fold.hpp"

namespace specvmm::studies {

struct ScanPoints {
  /// "eps", or parameters' names.
  std::vector<std::string> names;
  /// A value for each name, point after point.
  std::vector<double> values;

  [[nodiscard]] std::size_t size() const { return values.size() / names.size(); }
  [[nodiscard]] std::span<const double> operator[](std::size_t index) const {
    return std::span(values).subspan(index * names.size(), names.size());
  }
};

struct Scan {
  Problem problem;
  Settings settings;
  ScanPoints points;
  /// With this, each point is a fold instead of a solve.
  std::optional<FoldSearch> fold;

  [[nodiscard]] Problem problem_at(std::size_t index) const;
};

/// Sets eps or a parameter.
void assign(Problem& problem, const std::string& name, double value);

/// A point that the solver accepts, found without solving. If none is among 1000 that are spread over the
/// scan, throws the InvalidInput of the first.
std::size_t find_valid_point(const Scan& scan);

struct PointResult : Result {
  /// Whether the solver refused the point, for the reason in `message`.
  bool invalid = false;
};

/// Solves points one after another, each from the last solution that it found.
class PointSolver {
 public:
  /// `poll` is called at every Newton step. It may end the work by throwing what is no std::exception.
  PointSolver(const Scan& scan, const std::function<void()>& poll);

  /// Whatever goes wrong at the point is a result, except that what the problem's functions throw passes
  /// through, unless it is InvalidInput.
  PointResult solve(std::size_t index);

 private:
  const Scan& scan_;
  Settings settings_;
  /// The sign of eps at the guess: solutions for the two signs lie on different branches.
  int guess_sign_ = 0;
};

}  // namespace specvmm::studies
