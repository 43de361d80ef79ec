#pragma once

#include <memory>

#include "geometry/field.hpp"
#include "specvmm/solution.hpp"

namespace specvmm {

/// The library's own way into and out of a Solution.
struct SolutionAccess {
  static Solution make(geometry::Field field) {
    return Solution(std::make_shared<const geometry::Field>(std::move(field)));
  }
  /// The Legendre transform of a convex solution whose gradient maps its box onto `image`, face to face.
  static Solution conjugate(const Solution& solution, const std::vector<Bounds>& image);
  /// Null unless the solution is the Legendre transform of its field, and not the field itself.
  static const geometry::Conjugate* as_conjugate(const Solution& solution) {
    return solution.conjugate_.get();
  }
  static const geometry::Field& field(const Solution& solution) { return *solution.field_; }
};

}  // namespace specvmm
