#pragma once

#include <vector>
#include "data/features.hpp"
#include "geometry/mesh.hpp"

namespace specvmm::galerkin {

/// What a narrow feature adds to the residual in its cell, and the least diffusion that spreads it.
struct HiddenLoad {
  const data::Feature* feature = nullptr;
  double size = 0;
  double diffusion = 0;
};

/// A bound on what the loads add to u, by Green's functions of the Laplacian in a half space and of the
/// fourth-order term. Open sides reflect them. They act for no longer than `duration`.
data::Unseen effect_of(const std::vector<HiddenLoad>& loads, const geometry::Mesh& mesh, double viscosity,
                       double duration);

}  // namespace specvmm::galerkin
