#pragma once

#include <bitset>
#include "spectral/grid.hpp"

namespace specvmm::data {

/// The least width that blur() takes.
double least_blur(int dimension);

/// A function on the cube [−1, 1]ᵈ convolved with a Gaussian, whose standard deviation is `width` of a side.
/// The function is mirrored in the faces, or repeated along `periodic` axes, which keeps its integral. The
/// result is a quintic spline, and is not negative if the function is not. Cells across which the function
/// changes by more than `jump` are sampled finely.
Function blur(int dimension, const Function& function, double width, double jump,
              std::bitset<3> periodic = {});

}  // namespace specvmm::data
