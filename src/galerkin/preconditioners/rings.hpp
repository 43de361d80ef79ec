#pragma once

#include "galerkin/preconditioners/differences.hpp"

/// An operator on a curved mesh, as seen from the unit shape and averaged at each radius.
namespace specvmm::galerkin {

/// radial · u_ρρ + around · (Δu − u_ρρ) + skew · (u_ξξ − u_ηη) + along_z · ∂²u/∂s₂² + drift · u_ρ − reaction
/// · u, where Δ is that of the disc or the ball. An ellipse's Laplacian is one, with the same numbers at
/// every radius.
struct Ring {
  double radial = 0;
  double around = 0;
  double skew = 0;
  double along_z = 0;
  double drift = 0;
  double reaction = 0;
  /// The part of `radial` that stands inside a divergence.
  double conductivity = 0;
  /// If an obstacle holds most of the nodes, their mean pin.
  double pin = 0;
};

/// One Ring for each active radius, and what each node's row is to be divided by to be like it.
struct Rings {
  std::vector<Ring> rings;
  Vector weights;
};

/// Along a cylinder: how the Jacobian's ∂²/∂s₂² varies against its other second derivatives. Empty unless it
/// has no viscosity and no divergence.
std::vector<double> height_profile(const Mesh& mesh, const LinearOperator& jacobian);

Rings laplacian_rings(const Mesh& mesh);

/// For the Jacobian's lower-order terms, times the sign of its viscosity. They are made elliptic, and free of
/// growth. Unless `profile` is empty, it is a factor of along_z. `fourth` gets what the square of the
/// Laplacian's Ring is to be multiplied by.
Rings jacobian_rings(const Mesh& mesh, const LinearOperator& jacobian, const Rings& laplacian,
                     const std::vector<double>& profile, std::vector<double>& fourth);

/// Whether one will do for the other, as a preconditioner.
bool are_alike(const Mesh& mesh, const std::vector<Ring>& a, const std::vector<Ring>& b);

}  // namespace specvmm::galerkin
