/// How well a field is resolved.
#pragma once

#include <vector>

#include "spectral/field.hpp"

namespace specvmm::spectral {

/// For each index along an axis, the largest magnitude over the other axes.
std::vector<double> profile(const Shape& shape, int axis, const Vector& values);

/// For each axis, the size of the top quarter of the field's Chebyshev coefficients along it.
std::vector<double> tails(const Field& field);

}  // namespace specvmm::spectral
