#pragma once

#include <vector>
#include "spectral/axis_map.hpp"
#include "spectral/ends.hpp"
#include "specvmm/solve.hpp"

namespace specvmm::spectral {

/// The functions of one axis.
struct AxisSpec {
  Basis basis = Basis::legendre;
  /// One less than the number of nodes.
  int degree = 2;
  AxisMap map;
  Ends ends = dirichlet;
  /// The open ends at which the equation is not finite, as a radial one is at r = 0. It is taken just inside
  /// there.
  std::array<bool, 2> poles{};
  /// If it is split into pieces: the positions between them, with −1 and 1. Its map then can only grade the
  /// outer two.
  std::vector<double> breaks{};

  /// Whether refinement may give it a map.
  [[nodiscard]] bool takes_maps() const { return ends != periodic && breaks.empty(); }
  /// Whether its quadrature is for the weight 1.
  [[nodiscard]] bool has_unit_weight() const { return basis == Basis::legendre || ends == periodic; }
  bool operator==(const AxisSpec&) const = default;
};

}  // namespace specvmm::spectral
