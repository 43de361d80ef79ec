#pragma once

#include <algorithm>

#include "base/parallel.hpp"
#include "formula/jet.hpp"
#include "geometry/mesh.hpp"

namespace specvmm::galerkin {

using geometry::JetArrays;
using geometry::Mesh;

/// The jet from node `first` on.
formula::Jet shifted(formula::Jet jet, std::size_t first);

/// Calls visit(shape, first node) for runs of planes across the first axis that fit in the cache, on several
/// threads where that pays.
template <class Visit>
void for_each_slab(const spectral::Shape& shape, const Visit& visit) {
  const std::size_t plane = shape.with(0, 1).size();
  const std::size_t planes = std::max<std::size_t>(1, 2500 / plane);
  parallel_for(shape.extent[0], 1 + 8000 / plane, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; i += planes)
      visit(shape.with(0, static_cast<int>(std::min(planes, end - i))), i * plane);
  });
}

/// The physical derivatives of a nodal array, and their work arrays. In a box they are the reference ones
/// times the metric, which the contractions apply as they go. A curved mesh has the chain rule.
class Jets {
 public:
  enum class Over {
    active,  ///< of a function that is 0 where u is given; in a box, in the axes' own spaces
    all_nodes,
  };

  Jets(const Mesh& mesh, Over over, formula::Slots slots);

  /// The result holds the slots asked for, and is valid until the next call.
  formula::Jet compute(const Mesh& mesh, const double* values);
  /// The same in parts, which may be visited on several threads: visit(first, count, jet), where the jet's
  /// arrays start at node `first`. A 3-D array goes a few planes at a time, so that most derivatives never
  /// leave the cache.
  template <class Visit>
  void sweep(const Mesh& mesh, const double* values, const Visit& visit) {
    const spectral::Shape& shape = shape_of(mesh);
    if (mesh.dimension() < 3 || mesh.is_curved()) {
      const formula::Jet whole = compute(mesh, values);
      parallel_for(shape.size(), nodes_for_a_thread, [&](std::size_t begin, std::size_t end) {
        visit(begin, end - begin, shifted(whole, begin));
      });
      return;
    }
    formula::Jet whole{values};
    differentiate(mesh, shape, 0, whole, arrays_);
    for_each_slab(shape, [&](const spectral::Shape& slab, std::size_t first) {
      formula::Jet jet = shifted(whole, first);
      for (const int axis : {1, 2}) differentiate(mesh, slab, axis, jet, slab_arrays());
      visit(first, slab.size(), jet);
    });
  }
  /// A slot's array, for the caller to reuse.
  Vector& operator[](int slot) { return arrays_[slot]; }

 private:
  static constexpr std::size_t nodes_for_a_thread = 8000;

  [[nodiscard]] const spectral::Shape& shape_of(const Mesh& mesh) const {
    return over_ == Over::all_nodes ? mesh.full() : mesh.active();
  }
  static JetArrays& slab_arrays();
  /// Adds to the jet the derivatives whose last axis is this one.
  void differentiate(const Mesh& mesh, const spectral::Shape& shape, int axis, formula::Jet& jet,
                     JetArrays& arrays) const;

  Over over_;
  formula::Slots slots_;
  JetArrays arrays_;
  Vector full_;
};

}  // namespace specvmm::galerkin
