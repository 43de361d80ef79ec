/// Hand-written functions of the derivatives of u, which formulas call by name.
#pragma once

#include <cstddef>

#include "formula/jet.hpp"

namespace specvmm::formula {

/// One call of a JetFunction, over `count` points. Outputs do not overlap inputs.
struct JetCall {
  int dimension = 2;
  /// A scalar whose meaning is the function's own.
  double argument = 0;
  std::size_t count = 0;
  Jet jet{};
  double* value = nullptr;
  /// An array for each slot that the function reads.
  JetOutput derivatives{};
};

/// A function of the Hessian, and perhaps of the gradient, that vanishes where the Hessian does. In 1-D it is
/// not called, and must equal uxx, or ux² uxx if it reads the gradient.
struct JetFunction {
  void (*evaluate)(const JetCall&) = nullptr;
  bool reads_gradient = false;
};

/// Π λᵢ
extern const JetFunction plain_determinant;
/// sᵈ E(s D²u), where E = Π max(λᵢ, 0) + Σ min(λᵢ, 0). The argument s is 1 to equal the determinant on convex
/// functions, or −1 on concave ones.
extern const JetFunction elliptic_determinant;
/// The largest eigenvalue if the argument is 1, and the smallest if it is −1.
extern const JetFunction extreme_eigenvalue;
/// D²u ∇u·∇u
extern const JetFunction infinity_laplacian;

}  // namespace specvmm::formula
