#pragma once

#include "data/datum.hpp"
#include "galerkin/jets.hpp"

namespace specvmm::galerkin {

/// Where fluxes are taken: at all nodes of a mesh, and twice where two pieces of a split axis meet, as a
/// flux's coefficients and the slope may jump there.
class FluxNodes {
 public:
  explicit FluxNodes(const Mesh& mesh);

  [[nodiscard]] const spectral::Shape& shape() const { return shape_; }
  [[nodiscard]] const std::vector<double>& positions(const Mesh& mesh, int axis) const {
    return broken_ == nullptr ? mesh.axis(axis).positions() : broken_->positions;
  }
  /// Those that are the active nodes of a side.
  [[nodiscard]] spectral::Slice on_side(const Mesh& mesh, int axis, int end) const;
  void fill(const Mesh& mesh, const data::Datum& datum, const formula::Parameters& parameters,
            Span values) const;
  /// u and its gradient, from the values at all nodes, to which `offset` is then added. Valid until the next
  /// call.
  formula::Jet jet(const Mesh& mesh, Span full, double offset = 0);
  /// Adds the derivative of q along an axis to an array over all nodes.
  void add_derivative(const Mesh& mesh, int axis, const double* q, Span full) const;
  /// Takes values to the active nodes.
  void gather(const Mesh& mesh, const double* values, Span active) const;

 private:
  const spectral::BrokenOperators* broken_;
  spectral::Shape shape_;
  Jets jets_;
  Vector values_, slopes_;
  /// On a curved mesh: Axis::vanishing_slope.
  std::array<spectral::AxisOperator, 3> conserving_;
};

}  // namespace specvmm::galerkin
