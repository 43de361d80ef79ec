#pragma once

#include <cstddef>

#include "base/vector.hpp"
#include "spectral/kernels/axis_operator.hpp"

namespace specvmm::spectral {

/// out[…, i, …] = Σⱼ A[i][j] in[…, j, …] in plain loops: what AxisOperator's kernels are tested against.
inline Vector reference_contraction(int rows, ConstSpan entries, const Shape& shape, int axis, ConstSpan in) {
  const std::size_t m = rows;
  const std::size_t n = shape.extent[axis];
  std::size_t inner = 1;
  for (int k = axis + 1; k < 3; ++k) inner *= shape.extent[k];
  Vector out(shape.with(axis, rows).size());
  for (std::size_t slab = 0; slab * m * inner < out.size(); ++slab) {
    for (std::size_t i = 0; i < m; ++i) {
      for (std::size_t j = 0; j < n; ++j) {
        for (std::size_t c = 0; c < inner; ++c) {
          out[(slab * m + i) * inner + c] += entries[i * n + j] * in[(slab * n + j) * inner + c];
        }
      }
    }
  }
  return out;
}

}  // namespace specvmm::spectral
