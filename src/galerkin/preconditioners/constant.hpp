#pragma once

#include <optional>

#include "galerkin/jets.hpp"
#include "galerkin/preconditioners/fast_diagonalisation.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::galerkin {

/// The median and the mean magnitude of a scattered sample of the values.
std::pair<double, double> typical(const Vector& values);

/// The least reaction that keeps the operator invertible: 0 if a side has given values, and else about its
/// lowest eigenvalue if one had.
double grounding(const Mesh& mesh, const ConstantOperator& op);

/// The constant operator that stands for variable coefficients, given as ∂F/∂(each slot) at the interior
/// nodes. `shift` is added to its reaction.
ConstantOperator typical_operator(const Mesh& mesh, const JetArrays& coefficients, double viscosity,
                                  double shift);

/// Whether the modes for one pair of Robin coefficients will not do for the other.
bool differ(std::array<double, 2> a, std::array<double, 2> b, double metric);

/// The inverse of a constant operator under an extra condition: exact for `laplacian` and `moment`, and
/// equivalent to it at every degree for `flux` and `neumann`, and with Robin or free ends.
class ConstantPreconditioner {
 public:
  explicit ConstantPreconditioner(Condition condition) : condition_(condition) {}

  /// Adopts the operator unless the present one is as good. Says whether it did.
  bool fit(const Mesh& mesh, const ConstantOperator& op);
  [[nodiscard]] const ConstantOperator& fitted() const { return op_; }
  [[nodiscard]] bool is_exact() const { return is_exact_; }

  /// `in` and `out` may be the same.
  void solve(ConstSpan in, Span out);

 private:
  /// The modes of the second derivatives, with Robin ends where those matter.
  TensorModes adopt(const Mesh& mesh, const Robin& robin);

  Condition condition_;
  bool is_exact_ = false;
  std::array<std::shared_ptr<const spectral::Modes>, 3> robin_modes_;
  ConstantOperator op_;
  std::array<double, 3> metric_{};
  std::optional<FastDiagonalisation> inner_, outer_;
  Vector work_;
};

}  // namespace specvmm::galerkin
