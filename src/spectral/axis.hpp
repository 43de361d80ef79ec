#pragma once

#include <memory>
#include <vector>

#include "base/lazy.hpp"
#include "spectral/axis_map.hpp"
#include "spectral/diagonalisation.hpp"
#include "spectral/matrix.hpp"
#include "spectral/quadrature.hpp"

namespace specvmm::spectral {

struct AxisSpec {
  Basis basis = Basis::legendre;
  int degree = 2;
  AxisMap map;
  bool operator==(const AxisSpec&) const = default;
};

/// A first and a second derivative.
struct Derivatives {
  AxisOperator first;
  AxisOperator second;
};

/// d²/ds² on the interior values of a function whose slope is given at both ends.
struct NeumannOperators {
  AxisOperator second;  ///< for zero slopes
  AxisOperator source;  ///< what the two outward slopes add
  Modes modes;
};

/// For the interior values of a function whose slope vanishes at both ends.
struct FlatOperators {
  Derivatives derivatives;
  AxisOperator to_all_nodes;
  /// For Legendre, those of the Galerkin form, which is symmetric and so much cheaper to diagonalise. The two
  /// differ only in the highest modes.
  Modes modes;
};

/// u″ at both ends of a function that vanishes there, with the outward slope b imposed weakly:
/// u″ + penalty · (b − ∂u/∂n). For Legendre this is the mixed Galerkin form of the clamped biharmonic.
struct ClampedOperators {
  double penalty = 0;
  AxisOperator end_values;  ///< for b = 0
  Modes modes;
};

/// The polynomials of one degree on [−1, 1], held by their values at the Gauss–Lobatto nodes, and the
/// matrices that act on them. Derivatives are by the mapped position s. Immutable and thread-safe.
class Axis {
 public:
  /// Recently used axes are shared.
  static std::shared_ptr<const Axis> get(const AxisSpec& spec);
  explicit Axis(const AxisSpec& spec);

  [[nodiscard]] const AxisSpec& spec() const { return spec_; }
  [[nodiscard]] int degree() const { return spec_.degree; }
  /// The degree + 1 nodes, ascending in s.
  [[nodiscard]] const std::vector<double>& positions() const { return positions_; }
  /// Weights, summing to 1, that average a function over s from its interior values alone.
  [[nodiscard]] std::vector<double> interior_weights() const;

  /// Takes nodal values to the derivative of the given order (0 to 2) at the given positions.
  [[nodiscard]] Matrix evaluation(const std::vector<double>& positions, int order = 0) const;
  /// Takes nodal values to the function's tail, the top quarter of its Chebyshev series in t, at the
  /// Chebyshev nodes.
  [[nodiscard]] const AxisOperator& to_tail() const;

  /// Takes nodal values to their integral over s.
  [[nodiscard]] const AxisOperator& integral() const;

  /// On all nodes.
  [[nodiscard]] const Derivatives& full() const;
  /// On the interior values of a function that vanishes at both ends.
  [[nodiscard]] const Derivatives& interior() const;
  /// What the two end values add to the second derivative at the interior nodes.
  [[nodiscard]] const AxisOperator& end_source() const;
  /// The eigenfunctions of interior().second.
  [[nodiscard]] const Modes& dirichlet_modes() const;
  [[nodiscard]] const NeumannOperators& neumann() const;
  [[nodiscard]] const FlatOperators& flat() const;
  [[nodiscard]] const ClampedOperators& clamped() const;

 private:
  [[nodiscard]] const Matrix& derivative(int order) const;
  /// The quadrature weights of the interior nodes, which make d²/ds² symmetric; empty for Chebyshev.
  [[nodiscard]] std::vector<double> interior_mass() const;

  AxisSpec spec_;
  Rule rule_;
  Cardinals cardinals_;
  std::vector<double> positions_;
  Lazy<Matrix> first_, second_;
  Lazy<Derivatives> full_, interior_;
  Lazy<AxisOperator> to_tail_, integral_, end_source_;
  Lazy<Modes> dirichlet_;
  Lazy<NeumannOperators> neumann_;
  Lazy<FlatOperators> flat_;
  Lazy<ClampedOperators> clamped_;
};

}  // namespace specvmm::spectral
