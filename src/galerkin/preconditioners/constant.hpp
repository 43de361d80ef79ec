#pragma once

#include <optional>

#include "galerkin/jets.hpp"
#include "galerkin/preconditioners/fast_diagonalisation.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::galerkin {

/// The median and the mean magnitude of a scattered sample of the values.
std::pair<double, double> typical(const Vector& values);

/// The constant operator that stands for variable coefficients, given as ∂F/∂(each slot) at the interior
/// nodes. `shift` is added to its reaction.
ConstantOperator typical_operator(const Mesh& mesh, const JetArrays& coefficients, double viscosity,
                                  double shift);

/// The inverse of a constant operator under an extra condition: exact for `laplacian` and `moment`, and
/// equivalent to it at every degree for `flux` and `neumann`.
class ConstantPreconditioner {
 public:
  explicit ConstantPreconditioner(Condition condition) : condition_(condition) {}

  /// Adopts the operator unless the present one is as good. Says whether it did.
  bool fit(const Mesh& mesh, const ConstantOperator& op);
  [[nodiscard]] const ConstantOperator& fitted() const { return op_; }
  [[nodiscard]] bool is_exact() const;

  /// `in` and `out` may be the same.
  void solve(ConstSpan in, Span out);

 private:
  Condition condition_;
  ConstantOperator op_;
  std::array<double, 3> metric_{};
  std::optional<FastDiagonalisation> inner_, outer_;
  Vector work_;
};

}  // namespace specvmm::galerkin
