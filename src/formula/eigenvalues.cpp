#include "formula/eigenvalues.hpp"

#include "formula/symmetric.hpp"

namespace specvmm::formula {

std::array<double, 3> eigenvalues(int dimension, const std::array<double, 6>& matrix) {
  const Symmetric a{matrix[0], matrix[1], matrix[2], matrix[3], matrix[4], matrix[5]};
  if (dimension == 2) {
    const Spectrum plane = spectrum_2d(a);
    return {plane.lowest.value, plane.highest.value, 0};
  }
  const Spectrum space = spectrum_3d(a);
  return {space.lowest.value, space.middle.value, space.highest.value};
}

}  // namespace specvmm::formula
