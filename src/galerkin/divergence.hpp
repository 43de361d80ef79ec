#pragma once

#include <array>
#include <vector>
#include "data/datum.hpp"
#include "equations/flux.hpp"
#include "galerkin/flux_nodes.hpp"
#include "galerkin/jets.hpp"
#include "galerkin/lifting.hpp"
#include "galerkin/natural_sides.hpp"

namespace specvmm::galerkin {

/// The divergences that F reads, with each flux taken at all nodes and then differentiated. For Legendre this
/// is the weak form −(q, ∇v), which lets q's coefficients jump. Through a natural side flows the q of the
/// slope that is wanted there.
class Divergences {
 public:
  /// `flux` and `data`, which holds its coefficients, must outlive it.
  Divergences(const Mesh& mesh, const equations::Flux& flux, const std::vector<data::Datum>& data);

  /// Takes the coefficients for which is_stale(datum) holds.
  template <class Test>
  void load(const Mesh& mesh, const formula::Parameters& parameters, const Test& is_stale) {
    for (std::size_t k = 0; k < data_.size(); ++k) {
      if (is_stale(data_[k])) nodes_.fill(mesh, data_[k], parameters, coefficients_[k]);
    }
  }
  /// Finds `values`, and takes the fluxes' derivatives there, at u₀ + level. `delta` is as in Flux::evaluate.
  void evaluate(const Mesh& mesh, const formula::Parameters& parameters, const Lifting& lifting,
                const double* u0, double level, double delta, const NaturalSides& sides);
  /// out += Σ slopes · (the derivative of each divergence along v), once the sides are differentiated.
  void add_derivative(const Mesh& mesh, const double* v, const NaturalSides& sides, Span out);
  /// Adds Σ slopes · ∂qₐ/∂u_b at the active nodes to the Hessian's slots.
  void add_conductivity(const Mesh& mesh, JetArrays& sums) const;
  /// About the largest share of a flux that smoothing changed at the last evaluate().
  [[nodiscard]] double smoothed_share() const { return smoothed_share_; }
  /// What a narrow feature of a coefficient can add to this solution: its width times the slope that it
  /// causes.
  [[nodiscard]] double effect_of(const data::Feature& feature, std::size_t coefficient,
                                 const geometry::Field& solution,
                                 const formula::Parameters& parameters) const;

  /// At the active nodes: each divergence, and F's derivative by it, which the caller writes.
  std::vector<Vector> values, slopes;

 private:
  /// Of the components of one divergence, which `component` gives on all nodes.
  template <class Component>
  void take_divergence(const Mesh& mesh, int divergence, const Component& component, Span out);

  /// Puts outflow(face, component, node of the face) in place of each component's own values there.
  template <class Outflow>
  void set_outflows(const Mesh& mesh, int divergence, const NaturalSides& sides, const Outflow& outflow,
                    Span out) const;

  const equations::Flux& flux_;
  const std::vector<data::Datum>& data_;
  FluxNodes nodes_;
  /// On those: the coefficients, and each component with its four slopes.
  std::vector<Vector> coefficients_;
  std::vector<std::array<Vector, 5>> components_;
  /// The same on each natural side.
  std::vector<std::vector<std::array<Vector, 5>>> outflows_;
  Vector full_, sum_, inner_, squares_;
  double delta_ = 0;
  double smoothed_share_ = 0;
};

}  // namespace specvmm::galerkin
