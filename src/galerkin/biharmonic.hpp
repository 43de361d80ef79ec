#pragma once

#include "data/datum.hpp"
#include "galerkin/lifting.hpp"

namespace specvmm::galerkin {

/// Δ²u in mixed form: Δw for w = Δu at the active nodes, where the extra condition supplies w on the
/// sides with given values. On open sides ∂w/∂n = 0, and on free ones w also lacks its part across the side.
class Biharmonic {
 public:
  virtual ~Biharmonic() = default;

  /// Takes the condition's data; a null b is zero. Call it again when b, g or the region changes.
  virtual void set_data(const Mesh& mesh, const data::Datum* bc_value, const formula::Parameters& parameters,
                        const Lifting& lifting) = 0;

  /// out += factor · (the part of Δ²u that is linear in u₀ and w).
  virtual void add_linear(const Mesh& mesh, const double* u0, const double* w, double factor,
                          double* out) = 0;
  /// out += factor · (the part that comes from the data).
  virtual void add_data(const Mesh& mesh, double factor, double* out) const = 0;
};

std::unique_ptr<Biharmonic> box_biharmonic(Condition condition);
std::unique_ptr<Biharmonic> curved_biharmonic(Condition condition);

}  // namespace specvmm::galerkin
