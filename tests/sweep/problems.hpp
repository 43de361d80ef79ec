/// Random problems with known solutions, to hold error estimates against true errors.
#pragma once

#include <string>

#include "specvmm/specvmm.hpp"
#include "sweep/dice.hpp"

namespace specvmm::testing {

struct Trial {
  /// `exact` is the solution at the problem's ε, or for a limit at ε = 0.
  Problem problem;
  Settings settings;
  bool is_limit = false;
  bool is_rough = false;
  /// The equation, the solution and the settings, for people.
  std::string description;
  /// Its row in the table of counts.
  std::string group;
  /// Where the error is to be looked at closely, and on what scale.
  std::array<double, 3> focus{};
  double width = 0;

  /// At most one of these makes it another study. A fold comes with its value, and a map with its components.
  std::optional<Evolution> evolution;
  std::optional<ScanRequest> scan;
  std::optional<FoldSearch> fold;
  double critical = 0;
  double uncertainty = 0;
  /// Of a transport whose map is to be judged by its mean error.
  std::optional<double> cost{};
  std::optional<Transport> transport;
  std::vector<std::string> map;
};

/// A blank one at ε = 0, on one thread, in either basis.
Trial trial_at_zero(Dice& dice);
/// Adds the problem's parameters to the description.
void describe_parameters(Trial& trial);

/// A solve or a limit. The same on every platform.
Trial random_trial(unsigned seed, unsigned index);
/// A problem at ε = 0 that is singular on the boundary, or at a point or along a line inside.
Trial random_singularity(unsigned seed, unsigned index);
/// A divergence, an obstacle, a choice or a front.
Trial random_everyday(unsigned seed, unsigned index);
/// Conditions on sides, periodic axes, or one dimension.
Trial random_sides(unsigned seed, unsigned index);
/// A problem in a curved domain.
Trial random_curved(unsigned seed, unsigned index);

/// A narrow feature, an evolution, a fold, a scan or a transport.
Trial random_study(unsigned seed, unsigned index);

}  // namespace specvmm::testing
