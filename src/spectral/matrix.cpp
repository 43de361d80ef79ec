#include "spectral/matrix.hpp"

namespace specvmm::spectral {

Matrix product(const Matrix& a, const Matrix& b, Symmetry symmetry) {
  Matrix c(a.rows, b.columns);
  a.packed(symmetry).apply({{b.rows, b.columns, 1}}, 0, b.entries.data(), c.entries.data());
  return c;
}

Matrix block(const Matrix& a, Nodes rows, Nodes columns) {
  const auto count = [](Nodes nodes, int all) { return nodes == Nodes::ends ? 2 : all - 2; };
  const auto index = [](Nodes nodes, int all, int i) { return nodes == Nodes::ends ? i * (all - 1) : i + 1; };
  Matrix part(count(rows, a.rows), count(columns, a.columns));
  for (int i = 0; i < part.rows; ++i) {
    for (int j = 0; j < part.columns; ++j)
      part(i, j) = a(index(rows, a.rows, i), index(columns, a.columns, j));
  }
  return part;
}

}  // namespace specvmm::spectral
