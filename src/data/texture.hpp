/// The projection of data with a texture, such as a spline through an image or through rounded values. It is
/// rough at some small scale nearly everywhere, which defeats adaptive quadrature, but smooth below that
/// scale.
#pragma once

#include "data/projection.hpp"

namespace specvmm::data {

/// What `project` gives, in 2-D or 3-D, by Gauss rules on ever denser tensor grids. The error is the change
/// from the last grid but one. Empty for a function that needs `project`: one that is not finite, or whose
/// roughest place is a jump, a kink, a singularity or a hidden spike.
std::optional<Projection> project_texture(const spectral::Grid& grid, const Sampler& function,
                                          double tolerance);

}  // namespace specvmm::data
