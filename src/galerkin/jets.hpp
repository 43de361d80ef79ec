#pragma once

#include "formula/jet.hpp"
#include "spectral/grid.hpp"

namespace specvmm::galerkin {

using JetArrays = std::array<Vector, formula::slot_count>;

/// The slots uxx, uyy and, in 3-D, uzz.
formula::Slots diagonal_slots(int dimension);
formula::Slots gradient_slots(int dimension);

/// Work arrays for the derivatives of a nodal array.
class Jets {
 public:
  enum class Over { interior, all_nodes };

  /// Over the interior, the function is taken to vanish on the boundary.
  Jets(const spectral::Grid& grid, Over over, formula::Slots slots);

  /// The result holds the slots asked for, and is valid until the next call.
  formula::Jet compute(const spectral::Grid& grid, const double* values);
  /// A slot's array, for the caller to reuse.
  Vector& operator[](int slot) { return arrays_[slot]; }

 private:
  Over over_;
  formula::Slots slots_;
  JetArrays arrays_;
};

}  // namespace specvmm::galerkin
