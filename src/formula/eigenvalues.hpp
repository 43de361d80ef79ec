#pragma once

#include <array>

#include "formula/symmetric.hpp"

namespace specvmm::formula {

/// The ascending eigenvalues of the symmetric matrix {xx, yy, zz, xy, xz, yz}, accurate to rounding where
/// they coincide. In 2-D the entries with z are ignored and the first two values count.
std::array<double, 3> eigenvalues(int dimension, const std::array<double, 6>& matrix);

/// Their product.
inline double determinant_of(int dimension, const std::array<double, 6>& matrix) {
  const auto [xx, yy, zz, xy, xz, yz] = matrix;
  const Symmetric a{xx, yy, zz, xy, xz, yz};
  return dimension == 2 ? determinant<2>(a) : determinant<3>(a);
}

}  // namespace specvmm::formula
