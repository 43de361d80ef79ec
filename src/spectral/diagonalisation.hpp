/// Eigendecompositions of the operators of one axis, for fast diagonalisation.
#pragma once

#include <vector>

#include "spectral/kernels/axis_operator.hpp"
#include "spectral/matrix.hpp"

namespace specvmm::spectral {

/// A basis of n modes on n nodes. If they have parities, the even modes come first.
struct Modes {
  Matrix vectors;  ///< a mode in each column
  Matrix inverse;
  AxisOperator from_modes;
  AxisOperator to_modes;
  /// What −d²/ds² and d⁴/ds⁴ multiply each mode by.
  std::vector<double> second;
  std::vector<double> fourth;

  /// Makes the operators from the matrices.
  void pack(bool has_parities);
};

/// A diagonal that makes a matrix symmetric, exactly or roughly. It may be empty.
struct Symmetriser {
  std::vector<double> mass;
  bool is_exact = false;
};

/// The modes of a second-derivative matrix. `symmetry` is even if the matrix commutes with reflection, and
/// otherwise none.
Modes diagonalise(const Matrix& second_derivative, const Symmetriser& symmetriser, Symmetry symmetry);

/// The modes of D² D² + left · right, given the modes of D², a column `left` and a row `right` whose product
/// has this sign. If the modes have parities, its mirror image is added too. They do not diagonalise D²:
/// `second` holds its diagonal in their basis.
Modes diagonalise_update(const Modes& base, const Matrix& left, const Matrix& right, double sign,
                         bool has_parities);

}  // namespace specvmm::spectral
