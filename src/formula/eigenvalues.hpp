#pragma once

#include <array>

namespace specvmm::formula {

/// The ascending eigenvalues of the symmetric matrix {xx, yy, zz, xy, xz, yz}, accurate to rounding where
/// they coincide. In 2-D the entries with z are ignored and the first two values count.
std::array<double, 3> eigenvalues(int dimension, const std::array<double, 6>& matrix);

}  // namespace specvmm::formula
