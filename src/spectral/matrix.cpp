#include "spectral/matrix.hpp"

namespace specvmm::spectral {

Matrix product(const Matrix& a, const Matrix& b, Symmetry symmetry) {
  Matrix c(a.rows, b.columns);
  a.packed(symmetry).apply({{b.rows, b.columns, 1}}, 0, b.entries.data(), c.entries.data());
  return c;
}

Matrix block(const Matrix& a, Indices rows, Indices columns) {
  Matrix part(rows.count, columns.count);
  for (int i = 0; i < part.rows; ++i) {
    for (int j = 0; j < part.columns; ++j)
      part(i, j) = a(rows.first + i * rows.step, columns.first + j * columns.step);
  }
  return part;
}

}  // namespace specvmm::spectral
