#pragma once

#include <functional>
#include <vector>

#include "base/vector.hpp"

namespace specvmm::solvers {

struct LinearReport {
  int iterations = 0;
  /// ‖b − A x‖/‖b‖.
  double reduction = 1;
  /// ‖A⁻¹‖ on the space that was searched: by how much an error can exceed its residual.
  double amplification = 1;
};

/// Restarted GMRES for a preconditioned operator, one near the identity. It keeps its storage between solves.
class Gmres {
 public:
  using Operator = std::function<void(ConstSpan in, Span out)>;

  /// The basis vectors kept for `size` unknowns.
  static int restart_length(std::size_t size);

  /// Solves A x = b from x = 0 until ‖b − A x‖ ≤ tolerance ‖b‖, or the iterations are spent, or it stalls.
  LinearReport solve(const Operator& a, ConstSpan b, Span x, double tolerance, int max_iterations);

 private:
  Span basis(int k, std::size_t size);
  /// One cycle from the residual in basis vector 0. Returns the new residual norm.
  double cycle(const Operator& a, Span x, double norm, double goal, int length, LinearReport& report);
  /// Makes basis vector k + 1 orthonormal to the others, writing column k of the Hessenberg matrix.
  void orthogonalise(int k, Span w, double* column);
  /// Solves with the k × k triangular factor, or its transpose, in place.
  void back_substitute(int k, double* y) const;
  void forward_substitute(int k, double* y) const;
  double inverse_norm(int k);

  std::vector<Vector> storage_;
  std::vector<const double*> columns_;
  std::vector<double> triangle_, cosines_, sines_, rotated_, weights_;
};

}  // namespace specvmm::solvers
