#pragma once

#include <cstddef>

#include "base/vector.hpp"
#include "spectral/kernels/axis_operator.hpp"

namespace specvmm::spectral {

/// A dense matrix, row by row, for building the operators of one axis.
struct Matrix {
  int rows = 0;
  int columns = 0;
  Vector entries;

  Matrix() = default;
  Matrix(int row_count, int column_count)
      : rows(row_count), columns(column_count), entries(static_cast<std::size_t>(rows) * columns) {}

  double& operator()(int i, int j) { return entries[static_cast<std::size_t>(i) * columns + j]; }
  double operator()(int i, int j) const { return entries[static_cast<std::size_t>(i) * columns + j]; }
  Span row(int i) { return {&(*this)(i, 0), static_cast<std::size_t>(columns)}; }

  [[nodiscard]] AxisOperator packed(Symmetry symmetry) const { return {rows, columns, entries, symmetry}; }
};

/// a b, where `symmetry` is that of a.
Matrix product(const Matrix& a, const Matrix& b, Symmetry symmetry = Symmetry::none);

/// Evenly spaced rows or columns.
struct Indices {
  int first = 0;
  int count = 0;
  int step = 1;
};
Matrix block(const Matrix& a, Indices rows, Indices columns);

}  // namespace specvmm::spectral
