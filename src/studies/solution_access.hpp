#pragma once

#include <memory>

#include "spectral/field.hpp"
#include "specvmm/solution.hpp"

namespace specvmm {

/// The library's own way into and out of a Solution.
struct SolutionAccess {
  static Solution make(spectral::Field field) {
    return Solution(std::make_shared<const spectral::Field>(std::move(field)));
  }
  static const spectral::Field& field(const Solution& solution) { return *solution.field_; }
};

}  // namespace specvmm
