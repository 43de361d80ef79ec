#pragma once

#include <array>

#include "spectral/grid.hpp"

namespace specvmm::galerkin {

/// Σ diffusionₖ ∂ₖ² − reaction − viscosity Δ².
struct ConstantOperator {
  std::array<double, 3> diffusion{};
  double reaction = 0;
  double viscosity = 0;
  bool operator==(const ConstantOperator&) const = default;
};

/// The boundary conditions of the modes that an operator is diagonalised in.
enum class Ends {
  dirichlet,  ///< u = Δu = 0: exact
  neumann,    ///< ∂u/∂n = 0: exact without viscosity
  flat,       ///< ∂u/∂n = ∂Δu/∂n = 0: exact but for the highest modes
  clamped,    ///< u = ∂u/∂n = 0: exact in Σ ∂ₖ⁴, and spectrally equivalent in the rest
};

/// Inverts a constant-coefficient operator on the interior nodes by a change of basis along each axis.
class FastDiagonalisation {
 public:
  FastDiagonalisation(const spectral::Grid& grid, Ends ends, const ConstantOperator& op);

  /// Changes the operator, or the box, on the same nodes.
  void set(const spectral::Grid& grid, const ConstantOperator& op);
  /// `in` and `out` may be the same; `work` is a third array of their size.
  void solve(ConstSpan in, Span out, Span work) const;

 private:
  /// Along every axis but the first.
  void transform_planes(spectral::AxisOperator spectral::Modes::*transform, const double* in,
                        double* out) const;

  spectral::Shape shape_;
  std::vector<const spectral::Modes*> modes_;
  Vector inverse_symbol_;
};

}  // namespace specvmm::galerkin
