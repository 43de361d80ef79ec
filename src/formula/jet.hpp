/// The derivatives of u up to second order, over a batch of points.
#pragma once

#include <array>
#include <bitset>

namespace specvmm::formula {

/// Slots are u, ux, uy, uz, uxx, uyy, uzz, uxy, uxz, uyz; those of axes that the problem lacks stay unused.
/// A mixed slot stands for both entries of the Hessian, so that ∂(det)/∂uxy = −2 uxy in 2-D.
inline constexpr int slot_count = 10;
inline constexpr int value_slot = 0;
constexpr int gradient_slot(int axis) { return 1 + axis; }
constexpr int hessian_slot(int a, int b) { return a == b ? 4 + a : 6 + a + b; }

using Slots = std::bitset<slot_count>;
constexpr Slots gradient_slots(int dimension) { return ((1U << dimension) - 1) << 1; }
/// uxx, uyy and uzz.
constexpr Slots diagonal_slots(int dimension) { return ((1U << dimension) - 1) << 4; }
constexpr Slots hessian_slots(int dimension) {
  return std::array{0b0000010000U, 0b0010110000U, 0b1111110000U}[dimension - 1];
}

/// One array for each slot; null where the slot is unused.
using Jet = std::array<const double*, slot_count>;
using JetOutput = std::array<double*, slot_count>;
/// One array for each coordinate; null for axes that the problem lacks.
using Points = std::array<const double*, 3>;

}  // namespace specvmm::formula
