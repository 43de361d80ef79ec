/// The matrix products behind AxisOperator.
///
/// Every m × n matrix is held as two blocks, P and Q, of ⌈m/2⌉ rows. With p = P u and q = Q v,
///
///     folded input:     u[j] = x[j] + x[n−1−j],  v[j] = x[j] − x[n−1−j]
///     otherwise:        u[j] = x[j],             v[j] = x[q_start + j]
///     unfolded output:  y[i] = p[i] + q[i],      y[m−1−i] = ±(p[i] − q[i])
///     otherwise:        y[i] = p[i],             y[⌈m/2⌉ + i] = q[i]
///
/// so one kernel serves all the symmetries. With none, P and Q are the upper and lower halves of the matrix.
#pragma once

#include <cstddef>

namespace specvmm::spectral {

struct PackedMatrix {
  /// Indexed [row / lanes][column < p_depth][P, Q][row % lanes], and padded with zeros.
  const double* entries;
  std::ptrdiff_t rows;     ///< m
  std::ptrdiff_t columns;  ///< n
  std::ptrdiff_t p_depth;  ///< the columns of P
  std::ptrdiff_t q_depth;  ///< the columns of Q: as many, or one fewer
  std::ptrdiff_t q_start;
  bool folds;
  bool unfolds;
  double mirror_sign;  ///< the ± above
};

/// out[o][i][c] = factor Σⱼ A[i][j] in[o][j][c] for o < outer and c < inner, or += with `accumulates`.
struct Contraction {
  std::ptrdiff_t outer;
  std::ptrdiff_t inner;
  const double* in;
  double* out;
  double factor;
  bool accumulates;
};

/// The work comes in groups of `lanes` lines along the axis: ⌈outer / lanes⌉ groups if inner is 1, and
/// outer ⌈inner / lanes⌉ otherwise. Both functions do the groups [begin, end).
struct ContractionKernel {
  using Function = void (*)(const PackedMatrix& matrix, const Contraction& job, std::ptrdiff_t begin,
                            std::ptrdiff_t end);
  std::ptrdiff_t lanes;
  Function contiguous;  ///< for inner = 1
  Function strided;
};

namespace generic {
extern const ContractionKernel contraction_kernel;
}
namespace avx2 {
extern const ContractionKernel contraction_kernel;
}
namespace avx512 {
extern const ContractionKernel contraction_kernel;
}

/// This thread's aligned buffer, of at least `size` doubles. It only grows, and then loses its contents.
double* thread_scratch(std::ptrdiff_t size);

}  // namespace specvmm::spectral
