#pragma once

#include <array>

#include "geometry/field.hpp"

namespace specvmm::geometry {

/// A function near one point. Entries for a third axis are zero in 2-D.
struct Taylor {
  double value = 0;
  Point gradient{};
  std::array<Point, 3> hessian{};
};

/// Evaluates a field at scattered points, at a cost that does not depend on its degree: by 16-point Lagrange
/// interpolation on a grid of twice the degree. The error is about a thousandth of the field's tail.
class LocalInterpolant {
 public:
  explicit LocalInterpolant(const Field& field);

  /// Without the field's offset.
  [[nodiscard]] Taylor operator()(const Point& point) const;

 private:
  static constexpr int width = 16;

  /// What the nodes from `first` on contribute to the value and to two derivatives along one axis.
  struct Weights {
    int first = 0;
    std::array<std::array<double, width>, 3> of_order{};
  };
  [[nodiscard]] Weights weights(int axis, double x) const;

  Field fine_;
  /// In the polynomials' variable.
  std::array<std::vector<double>, 3> nodes_;
  /// 1/Π (tⱼ − tₖ), for each run of nodes.
  std::array<std::vector<std::array<double, width>>, 3> scales_;
};

}  // namespace specvmm::geometry
