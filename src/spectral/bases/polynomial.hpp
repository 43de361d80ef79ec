#pragma once

#include "base/shared_state.hpp"
#include "spectral/bases/nodal_basis.hpp"

namespace specvmm::spectral {

/// The polynomials of one degree in a mapped variable t, on the Gauss–Lobatto nodes.
class PolynomialBasis final : public NodalBasis {
 public:
  PolynomialBasis(Basis basis, int degree, const AxisMap& map)
      : basis_(basis),
        degree_(degree),
        map_(map),
        rule_(lobatto_rule(basis, degree)),
        cardinals_(basis, rule_) {}

  [[nodiscard]] std::vector<double> positions() const override;
  [[nodiscard]] const Matrix& derivative(int order) const override;
  /// At a graded end, where it may be infinite, the derivative is taken just inside.
  [[nodiscard]] Matrix evaluation(const std::vector<double>& positions, int order) const override;
  /// Of the Chebyshev series in t, at the Chebyshev nodes.
  [[nodiscard]] Matrix tail() const override;
  [[nodiscard]] std::vector<double> integrals() const override;
  [[nodiscard]] std::vector<double> mass() const override;
  [[nodiscard]] double penalty(int end) const override;
  [[nodiscard]] Symmetry if_symmetric(Symmetry symmetry) const override {
    return map_.is_symmetric() || symmetry == Symmetry::banded ? symmetry : Symmetry::none;
  }

 private:
  /// d/dt at the nodes.
  [[nodiscard]] const Matrix& by_variable() const;
  /// The derivative at these values of t, by the chain rule.
  [[nodiscard]] Matrix graded_derivative(const std::vector<double>& variables, int order) const;
  /// The t at which a derivative is taken for the position s.
  [[nodiscard]] double variable_for(double s, int order) const;

  Basis basis_;
  int degree_;
  AxisMap map_;
  Rule rule_;
  Cardinals cardinals_;
  Lazy<Matrix> by_variable_, first_, second_;
};

}  // namespace specvmm::spectral
