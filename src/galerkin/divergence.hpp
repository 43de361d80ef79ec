#pragma once

#include "equations/equation.hpp"
#include "galerkin/jets.hpp"
#include "galerkin/lifting.hpp"

namespace specvmm::galerkin {

/// The term div q(∇u), with q taken at all nodes and then differentiated. For Legendre this is the weak form
/// −(q, ∇v), which needs only q itself to be continuous where ∇u = 0.
class Divergence {
 public:
  explicit Divergence(const Mesh& mesh);

  /// out += div q(∇u), and takes the derivative there. `delta` is as in Equation::flux.
  void add_value(const Mesh& mesh, const equations::Equation& equation, const Lifting& lifting,
                 const double* u0, double delta, Span out);
  /// out += div(∂q/∂∇u · ∇v).
  void add_derivative(const Mesh& mesh, const double* v, Span out);
  /// About the largest share of q that smoothing changed at the last add_value().
  [[nodiscard]] double smoothed_share() const { return smoothed_share_; }
  /// ∂qₐ/∂u_b at the interior nodes.
  [[nodiscard]] Vector conductivity(const Mesh& mesh, int a, int b) const;

 private:
  void add_divergence(const Mesh& mesh, Span out);

  Jets gradient_;
  /// q in the gradient slots and its derivative in the Hessian slots, on all nodes.
  JetArrays flux_;
  Vector full_;
  double smoothed_share_ = 1;
};

}  // namespace specvmm::galerkin
