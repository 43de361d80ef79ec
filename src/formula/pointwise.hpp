/// Turns a function of one Hessian into a loop over a JetCall that the compiler vectorises.
#pragma once

#include <cstddef>

#include "formula/jet_function.hpp"
#include "formula/symmetric.hpp"

/// Promises that the iterations of the next loop touch different memory.
#if defined(__clang__)
#define SPECVMM_INDEPENDENT_ITERATIONS
#else
#define SPECVMM_INDEPENDENT_ITERATIONS _Pragma("GCC ivdep")
#endif

namespace specvmm::formula {

/// A value, and its derivative by the matrix.
struct Linearised {
  double value = 0;
  Symmetric slope;
};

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

/// Stores `function(hessian)`, a Linearised, at each point.
template <int Dimension, class Function>
void map_hessians(const JetCall& call, Function function) {
  const JetCall local = call;
  SPECVMM_INDEPENDENT_ITERATIONS
  for (std::size_t i = 0; i < local.count; ++i) {
    const Linearised result = function(hessian_at<Dimension>(local.jet, i));
    local.value[i] = result.value;
    store_matrix<Dimension>(result.slope, 2, local.derivatives, i);
  }
}

/// The largest eigenvalue if `side` is 1, and the smallest if it is −1: λmin(A) = −λmax(−A).
template <int Dimension>
Linearised extreme(const Symmetric& hessian, double side) {
  const Eigenpair top = spectrum<Dimension>(side * hessian).highest;
  return {side * top.value, top.projector};
}

}  // namespace specvmm::formula
