#pragma once

#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "specvmm/solve.hpp"

namespace specvmm {

/// A distribution of mass in a box. Its total does not matter.
struct Density {
  /// Of position in its own box; never negative.
  Expression formula = 1;
  /// A constant is added where needed, so that the least value is this share of the greatest. By default that
  /// is done only if it is noisy.
  std::optional<double> floor = {};
  /// The standard deviation of a Gaussian blur, as a share of each side. By default there is one only if the
  /// density is noisy.
  std::optional<double> smooth = {};
  /// Whether it gets a blur and a floor by default, as suits an interpolated photograph.
  bool is_noisy = false;
};

/// target(∇u) det D²u = source(x) for a convex u whose gradient maps one box onto the other.
struct Transport {
  Density source;
  Density target;
  /// The source's box: one to three intervals.
  std::vector<Interval> domain = std::vector<Interval>(2);
  /// Empty for the same box.
  std::vector<Interval> target_domain;
  /// Whether the answer is to be the map from the target back to the source.
  bool is_inverse = false;
  /// As in Problem.
  std::map<std::string, Expression> parameters;
  std::map<std::string, Function> functions;
  /// As in Problem. Mass takes the shorter way round these axes, so that the map may lead out of the box.
  std::string periodic{};
  /// Plane shapes without a hole, as in Problem::shape, in place of `domain` and `target_domain`. If the
  /// target has neither, it shares the source's region. One of the two regions must be convex.
  std::string shape{}, target_shape{};
};

/// `solution` is the potential u, which is 0 at a box's lower corner or a shape's centre, and its gradient is
/// the map. `error_estimate` is that of the map's components, for the densities as they were floored and
/// blurred. The eigenvalues are the Hessian's over the whole box: the map is untangled if the least is
/// positive.
struct TransportResult : Result {
  /// The Legendre transform of u, on the other box. Its gradient is the inverse map.
  std::optional<Solution> inverse;
  double inverse_error_estimate = std::numeric_limits<double>::infinity();
  /// ∫ |∇u − x|² source, for unit masses: the squared Wasserstein distance.
  double cost = 0;
  double cost_error_estimate = std::numeric_limits<double>::infinity();
  /// The larger of what was applied to the two densities; 0 for none.
  double floor = 0;
  double smooth = 0;
  /// The map's distance from the true one, averaged over the mass that it moves. Where a density vanishes,
  /// this can be small while `error_estimate` is not; a warning then says that the tolerance applies to this.
  double weighted_error_estimate = std::numeric_limits<double>::infinity();
};

/// Checks the names, formulas and boxes without solving, and returns the source's box and the target's.
/// Throws InvalidInput.
std::array<std::vector<Bounds>, 2> validate(const Transport& problem);

/// Settings::tol is relative to the longest side of the box that is mapped onto. Settings::guess is not used.
/// Throws InvalidInput.
TransportResult transport(const Transport& problem, const Settings& settings = {});

}  // namespace specvmm
