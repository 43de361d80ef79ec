#pragma once

#include <array>
#include <optional>

#include "geometry/mesh.hpp"

namespace specvmm::galerkin {

using geometry::Mesh;

/// For each end of each axis.
using Robin = std::array<std::array<double, 2>, 3>;

/// Σ diffusionₖ ∂ₖ² − reaction − viscosity Δ².
struct ConstantOperator {
  std::array<double, 3> diffusion{};
  double reaction = 0;
  double viscosity = 0;
  /// At each natural end, ∂u/∂n = −robin · u.
  Robin robin{};
  bool operator==(const ConstantOperator&) const = default;
};

/// The modes along each axis.
using TensorModes = std::vector<const spectral::Modes*>;
/// The weak ones of the axes' diffusive spaces.
TensorModes modes_of(const spectral::Grid& grid);

/// The axis's own space, with natural ends for free ones.
const spectral::AxisSpace& diffusive_space(const spectral::Axis& axis);
/// That of w = Δu under an extra condition.
const spectral::AxisSpace& space_of_laplacian(const spectral::Axis& axis, Condition condition);
/// Whether the axis has a clamped or a free end.
bool bends(const spectral::Axis& axis, Condition condition);

/// Inverts a constant-coefficient operator on the active nodes by a change of basis along each axis, in 2-D
/// or 3-D.
class FastDiagonalisation {
 public:
  explicit FastDiagonalisation(const Mesh& mesh) : shape_(mesh.active()), inverse_symbol_(shape_.size()) {}
  FastDiagonalisation(const Mesh& mesh, TensorModes modes, const ConstantOperator& op)
      : FastDiagonalisation(mesh) {
    set(mesh, std::move(modes), op);
  }

  /// Changes the operator, or the box, on the same nodes.
  void set(const Mesh& mesh, TensorModes modes, const ConstantOperator& op);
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
