/// Dense factorisations: the one place that includes Eigen.
#pragma once

#include <vector>

#include "spectral/matrix.hpp"

namespace specvmm::spectral {

/// a = vectors · diag(values) · inverse.
struct Eigensystem {
  std::vector<double> values;
  Matrix vectors;
  Matrix inverse;
};

/// Reads the lower triangle.
Eigensystem symmetric_eigensystem(const Matrix& a);
/// Of a complex pair, as the highest modes under a given slope can be, it keeps the real part and the plane.
Eigensystem general_eigensystem(const Matrix& a);

Matrix inverse(const Matrix& a);

}  // namespace specvmm::spectral
