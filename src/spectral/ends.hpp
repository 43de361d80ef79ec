#pragma once

#include <array>

namespace specvmm::spectral {

/// What holds at one end of an axis.
enum class End {
  /// The function's value, or its outward slope, is given, and fixes the value at the end node.
  value,
  slope,
  /// The other ends are *open*: their node is an unknown like those inside. At a natural end the second
  /// derivative is the weak one, u″ − penalty · (∂u/∂n − the slope that is wanted).
  natural,
  /// Nothing is given.
  free,
  /// The two ends are one node, and the functions are trigonometric.
  periodic,
};

/// At the lower end and at the upper.
using Ends = std::array<End, 2>;
inline constexpr Ends dirichlet{End::value, End::value};
inline constexpr Ends neumann{End::slope, End::slope};
inline constexpr Ends periodic{End::periodic, End::periodic};

constexpr bool is_open(End end) { return end >= End::natural; }

constexpr Ends replaced(Ends ends, End from, End to) {
  return {ends[0] == from ? to : ends[0], ends[1] == from ? to : ends[1]};
}

}  // namespace specvmm::spectral
