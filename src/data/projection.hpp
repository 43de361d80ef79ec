/// Nodal values for data that sampling at the nodes would misrepresent.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>

#include <bitset>
#include <cmath>
#include "base/vector.hpp"
#include "spectral/grid.hpp"
#include "specvmm/solve.hpp"

namespace specvmm::data {

/// Evaluates a function at `count` points of the open cube (−1, 1)^k, given as one array for each coordinate.
/// It may be called from several threads at once.
using Sampler =
    std::function<void(std::size_t count, const std::array<const double*, 3>& points, double* values)>;

/// What a dense look at a function found.
struct Survey {
  /// No polynomial of moderate degree matches it: it has a kink, a jump, a singularity or a narrow feature.
  bool rough = false;
  /// For data that is not rough, a degree along each axis at which sampling sees all of its features.
  std::array<int, 3> degree{};
  /// A point where it is NaN or infinite, other than an isolated one.
  std::optional<std::array<double, 3>> not_finite;
};

/// Along the `periodic` axes it must be smooth across the ends too.
Survey survey(int dimension, const Sampler& function, std::bitset<3> periodic = {});

struct Projection {
  /// One for each active node, the last axis fastest.
  Vector values;
  /// An estimate of ∫|quadrature error| over the cube, divided by its volume: Σ wⱼ |error of values[j]| / Σ
  /// wⱼ.
  /// It is infinite if f is not integrable, too singular to tell, or undefined in a region.
  double error = 0;
};

/// values[j] = ∫ f ℓⱼ ω / wⱼ, where ℓⱼ is the cardinal polynomial of active node j, wⱼ its
/// quadrature weight and ω the basis's weight function: the Galerkin load, in the form of nodal values.
/// It equals f at the nodes for polynomials below the degree. It is in the variables t, whatever the maps.
/// A feature that falls between all samples goes unseen: the first are 0.15%, 1% and 1.5% of a side apart in
/// 1-, 2- and 3-D. `tolerance` is the error wanted, relative to the mean of |f|; the work is bounded whether
/// or not it is met.
Projection project(const spectral::Grid& grid, const Sampler& function, double tolerance);

/// How wide a feature must be for the nodes to see it as well as `project` sees one of this width.
inline double projected_width(double width, double side, int dimension) {
  return width > side / std::array{600, 100, 50}[dimension - 1] ? INFINITY : (dimension < 3 ? 6 : 3) * width;
}

/// The least of a few degrees whose nodes miss no feature of a rough function, as far as a dense grid can
/// tell: every value on that grid lies about within the range of the values at the nodes around it. The grid
/// keeps off the boundary, where the nodes crowd anyway and data may be infinite.
int degree_to_see(int dimension, const Sampler& function);

}  // namespace specvmm::data
