#pragma once

#include <memory>

#include <bitset>
#include "geometry/field.hpp"
#include "specvmm/solution.hpp"

namespace specvmm {

/// The library's own way into and out of a Solution.
struct SolutionAccess {
  static Solution make(geometry::Field field) {
    return Solution(std::make_shared<const geometry::Field>(std::move(field)));
  }
  /// The Legendre transform of a convex solution whose gradient maps its box onto `image`, face to face.
  static Solution conjugate(const Solution& solution, const std::vector<Bounds>& image,
                            std::bitset<3> periodic = {});
  /// Null unless the solution is the Legendre transform of its field, and not the field itself.
  static const geometry::Conjugate* as_conjugate(const Solution& solution) {
    return solution.conjugate_.get();
  }
  /// The solution as a function for formulas. Outside its domain it has the value at a point of the boundary
  /// nearby.
  static Function as_function(const Solution& solution);
  /// A derivative at points of domain() that form no grid: point i is (points[0][i], points[1][i], …). It is
  /// NaN outside a curved domain.
  static void sample_points(const Solution& solution, const std::vector<ConstSpan>& points,
                            std::array<int, 3> derivative, Span values);
  static std::shared_ptr<const geometry::Region> region(const Solution& solution);
  static const geometry::Field& field(const Solution& solution) { return *solution.field_; }
};

}  // namespace specvmm
