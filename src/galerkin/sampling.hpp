/// Formulas of position, evaluated in a box.
#pragma once

#include <string>
#include <vector>

#include "formula/formula.hpp"
#include "spectral/grid.hpp"

namespace specvmm::galerkin {

using Point = std::array<double, 3>;

/// "(0, 0.5)", for messages.
std::string describe(const Point& point, int dimension);

/// The point at an index of a tensor grid, the last axis fastest.
Point point_at(const spectral::Coordinates& coordinates, std::size_t index);

/// A formula at fixed parameters. Where it is NaN but has a limit from inside the box, as r² log r has at the
/// origin, it takes the limit. It refers to its arguments, which must outlive it.
class BoxFunction {
 public:
  BoxFunction(const formula::Formula& formula, const formula::Parameters& parameters,
              const std::vector<Bounds>& box)
      : formula_(formula), parameters_(parameters), box_(box) {}

  [[nodiscard]] const std::vector<Bounds>& box() const { return box_; }
  void evaluate(std::size_t count, const formula::Points& points, double* values) const;
  [[nodiscard]] double operator()(const Point& point) const;
  /// On a tensor grid, the last axis fastest.
  [[nodiscard]] Vector sample(const spectral::Coordinates& coordinates) const;

 private:
  [[nodiscard]] double limit(const Point& point) const;

  const formula::Formula& formula_;
  const formula::Parameters& parameters_;
  const std::vector<Bounds>& box_;
};

}  // namespace specvmm::galerkin
