#pragma once

#include "data/datum.hpp"
#include "galerkin/lifting.hpp"

namespace specvmm::galerkin {

/// Δ²u in mixed form: Δw for w = Δu at the active nodes, where the extra condition supplies w on the
/// sides with given values. On open sides ∂w/∂n = 0, and on free ones w also lacks its part across the side.
class Biharmonic {
 public:
  explicit Biharmonic(Condition condition) : condition_(condition) {}

  /// Takes the condition's data; a null b is zero. Call it again when b, g or the box changes.
  void set_data(const Mesh& mesh, const data::Datum* bc_value, const formula::Parameters& parameters,
                const Lifting& lifting);

  /// out += factor · (the part of Δ²u that is linear in u₀ and w).
  void add_linear(const Mesh& mesh, const double* u0, const double* w, double factor, double* out);
  /// out += factor · (the part that comes from the data).
  void add_data(const Mesh& mesh, double factor, double* out) const;

 private:
  Condition condition_;
  /// For each axis, on the two faces across it.
  std::array<Vector, 3> data_, work_;
};

}  // namespace specvmm::galerkin
