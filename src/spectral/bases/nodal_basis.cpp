#include "spectral/bases/nodal_basis.hpp"

namespace specvmm::spectral {

Matrix with_zero_row_sums(Matrix a) {
  for (int i = 0; i < a.rows; ++i) {
    double sum = 0;
    for (int j = 0; j < i; ++j) sum += a(i, j);
    double far_side = 0;
    for (int j = a.columns - 1; j > i; --j) far_side += a(i, j);
    a(i, i) = -(sum + far_side);
  }
  return a;
}

}  // namespace specvmm::spectral
