#pragma once

#include "spectral/grid.hpp"

namespace specvmm::spectral {

Shape shape_of(const Coordinates& coordinates);

/// A function's values on a tensor grid, the last axis fastest.
Vector tabulate(const Function& function, const Coordinates& coordinates);

/// One coordinate of every point of a tensor grid.
Vector spread_along(int axis, const Coordinates& coordinates);

}  // namespace specvmm::spectral
