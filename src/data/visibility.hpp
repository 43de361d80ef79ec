#pragma once

#include "data/projection.hpp"

namespace specvmm::data {

/// The least of a few degrees whose nodes miss no feature of a rough function, as far as a dense grid can
/// tell: every value on that grid lies about within the range of the values at the nodes around it. The grid
/// keeps off the boundary, where the nodes crowd anyway and data may be infinite.
int degree_to_see(int dimension, const Sampler& function);

}  // namespace specvmm::data
