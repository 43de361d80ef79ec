#pragma once

#include <array>
#include <optional>

#include "geometry/mesh.hpp"

namespace specvmm::galerkin {

using geometry::Mesh;

/// Σ diffusionₖ ∂ₖ² − reaction − viscosity Δ².
struct ConstantOperator {
  std::array<double, 3> diffusion{};
  double reaction = 0;
  double viscosity = 0;
  bool operator==(const ConstantOperator&) const = default;
};

/// The modes along each axis.
using TensorModes = std::vector<const spectral::Modes*>;
/// The weak ones of the axes' own spaces, or the exact ones of spaces with other ends.
TensorModes modes_of(const spectral::Grid& grid, std::optional<spectral::Ends> ends = {});
/// For u = ∂u/∂n = 0: exact in Σ ∂ₖ⁴, and spectrally equivalent in the rest.
TensorModes clamped_modes_of(const spectral::Grid& grid);

/// Inverts a constant-coefficient operator on the interior nodes by a change of basis along each axis.
class FastDiagonalisation {
 public:
  FastDiagonalisation(const Mesh& mesh, TensorModes modes, const ConstantOperator& op);

  /// Changes the operator, or the box, on the same nodes.
  void set(const Mesh& mesh, const ConstantOperator& op);
  /// `in` and `out` may be the same; `work` is a third array of their size.
  void solve(ConstSpan in, Span out, Span work) const;

 private:
  /// Along every axis but the first.
  void transform_planes(spectral::AxisOperator spectral::Modes::*transform, const double* in,
                        double* out) const;

  spectral::Shape shape_;
  TensorModes modes_;
  Vector inverse_symbol_;
};

}  // namespace specvmm::galerkin
