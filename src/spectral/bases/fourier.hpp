#pragma once

#include "base/shared_state.hpp"
#include "spectral/bases/nodal_basis.hpp"
#include "spectral/diagonalisation.hpp"

namespace specvmm::spectral {

/// The trigonometric polynomials through n even nodes of [−1, 1). One more node, at 1, repeats the first, and
/// the two share its weight.
class FourierBasis final : public NodalBasis {
 public:
  explicit FourierBasis(int n) : n_(n), rule_(trapezoidal_rule(n)), cardinals_(rule_) {}

  [[nodiscard]] std::vector<double> positions() const override { return rule_.nodes; }
  [[nodiscard]] const Matrix& derivative(int order) const override;
  [[nodiscard]] Matrix evaluation(const std::vector<double>& positions, int order) const override;
  [[nodiscard]] Matrix tail() const override;
  [[nodiscard]] std::vector<double> integrals() const override { return rule_.weights; }
  [[nodiscard]] std::vector<double> mass() const override { return rule_.weights; }
  [[nodiscard]] double penalty(int /*end*/) const override { return 0; }
  [[nodiscard]] Symmetry if_symmetric(Symmetry symmetry) const override { return symmetry; }

 private:
  int n_;
  Rule rule_;
  Cardinals cardinals_;
  std::array<Lazy<Matrix>, 2> derivatives_;
};

/// Between the values at n even nodes and their waves, as fft_analysis and fft_synthesis have them: the mean,
/// and then the real and the imaginary part of the coefficient of each e^(ikθ), where θ is 0 at the first
/// node.
struct WaveTransforms {
  AxisOperator analysis, synthesis;
};
WaveTransforms wave_transforms(int n);

/// The waves, on the first n nodes.
Modes fourier_modes(int n);

}  // namespace specvmm::spectral
