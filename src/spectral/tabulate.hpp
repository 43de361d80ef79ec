#pragma once

#include "spectral/grid.hpp"

namespace specvmm::spectral {

Shape shape_of(const Coordinates& coordinates);

/// A function's values on a tensor grid, the last axis fastest.
Vector tabulate(const Function& function, const Coordinates& coordinates);

/// One coordinate of every point of a tensor grid.
Vector spread_along(int axis, const Coordinates& coordinates);

/// The largest value of a function near the best point of a first grid, by grids that close in on it
/// until its values on one differ negligibly. `where` receives its place.
double zoom_to_maximum(const std::function<Vector(const Coordinates&)>& sample, Coordinates points,
                       Vector values, int rounds, double negligible = 0, Point* where = nullptr);

}  // namespace specvmm::spectral
