/// Random problems with known solutions, to hold error estimates against true errors.
#pragma once

#include <string>

#include "specvmm/solve.hpp"

namespace specvmm::testing {

struct Trial {
  /// `exact` is the solution at the problem's ε, or for a limit at ε = 0.
  Problem problem;
  Settings settings;
  bool is_limit = false;
  bool is_rough = false;
  /// The equation, the solution and the settings, for people.
  std::string description;
};

/// The same on every platform.
Trial random_trial(unsigned seed, unsigned index);

}  // namespace specvmm::testing
