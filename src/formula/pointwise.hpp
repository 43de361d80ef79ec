/// Matrices in and out of a jet, for loops over points that the compiler vectorises.
#pragma once

#include <cstddef>

#include "formula/jet.hpp"
#include "formula/symmetric.hpp"

/// Promises that the iterations of the next loop touch different memory.
#if defined(__clang__)
#define SPECVMM_INDEPENDENT_ITERATIONS
#else
#define SPECVMM_INDEPENDENT_ITERATIONS _Pragma("GCC ivdep")
#endif

namespace specvmm::formula {

template <int Dimension>
Symmetric hessian_at(const Jet& jet, std::size_t i) {
  const auto entry = [&](int a, int b) { return b < Dimension ? jet[hessian_slot(a, b)][i] : 0; };
  return {entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(0, 2), entry(1, 2)};
}

/// Stores a matrix in the Hessian's slots, with its off-diagonal entries multiplied by `mixed_factor`.
template <int Dimension>
void store_matrix(const Symmetric& matrix, double mixed_factor, const JetOutput& out, std::size_t i) {
  out[hessian_slot(0, 0)][i] = matrix.xx;
  out[hessian_slot(1, 1)][i] = matrix.yy;
  out[hessian_slot(0, 1)][i] = mixed_factor * matrix.xy;
  if constexpr (Dimension == 3) {
    out[hessian_slot(2, 2)][i] = matrix.zz;
    out[hessian_slot(0, 2)][i] = mixed_factor * matrix.xz;
    out[hessian_slot(1, 2)][i] = mixed_factor * matrix.yz;
  }
}

}  // namespace specvmm::formula
