#pragma once

#include <array>
#include <optional>
#include <vector>
#include "galerkin/jets.hpp"
#include "galerkin/preconditioners/fast_diagonalisation.hpp"

namespace specvmm::galerkin {

/// About what −∂² multiplies a spike at each active node by.
std::vector<double> stiffness_of(const Mesh& mesh, int axis);

/// The inverse of w(x) (Σ aₖ(xₖ) ∂ₖ² − c), with the weights fitted to a second-order operator. Each aₖ
/// depends on its own axis alone, so fast diagonalisation applies. Unlike a constant operator, it follows
/// coefficients that vanish or blow up at the boundary.
class WeightedPreconditioner {
 public:
  /// To the operator coefficients − shift, whose second-order terms have this sign.
  void fit(const Mesh& mesh, const JetArrays& coefficients, double sign, double shift, const Robin& robin);
  /// `in` and `out` may be the same.
  void solve(ConstSpan in, Span out);

 private:
  /// Keeps the modes that an axis has unless these weights are far from theirs, a factor aside. Returns that
  /// factor.
  double adopt(const Mesh& mesh, int axis, std::vector<double> weights, std::array<double, 2> robin);

  std::array<std::vector<double>, 3> weights_;
  Robin robin_{};
  std::array<spectral::Modes, 3> modes_;
  std::optional<FastDiagonalisation> inverse_;
  /// 1/w.
  Vector row_scales_;
  Vector work_;
};

}  // namespace specvmm::galerkin
