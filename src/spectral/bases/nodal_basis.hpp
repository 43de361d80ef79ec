#pragma once

#include <vector>
#include "spectral/axis_spec.hpp"
#include "spectral/matrix.hpp"
#include "spectral/quadrature.hpp"

namespace specvmm::spectral {

/// For functions that may jump where the pieces of an axis meet, and so are held by the nodes of each piece
/// in turn.
struct BrokenOperators {
  /// Of those, just inside their pieces.
  std::vector<double> positions;
  /// From the axis's nodes.
  AxisOperator values, slopes;
  /// To the axis's nodes, by Galerkin's method.
  AxisOperator mean, derivative;
};

/// Functions on [−1, 1], held by their values at ascending nodes that include the ends. Derivatives are by
/// the position s. Immutable and thread-safe.
class NodalBasis {
 public:
  virtual ~NodalBasis() = default;

  [[nodiscard]] virtual std::vector<double> positions() const = 0;
  /// The first or the second derivative at the nodes.
  [[nodiscard]] virtual const Matrix& derivative(int order) const = 0;
  /// Takes nodal values to the derivative of the given order (0 to 2) at the given positions.
  [[nodiscard]] virtual Matrix evaluation(const std::vector<double>& positions, int order) const = 0;
  /// Takes them to the values of the top quarter of the function's series, at as many points.
  [[nodiscard]] virtual Matrix tail() const = 0;
  /// The weights that integrate the functions over s.
  [[nodiscard]] virtual std::vector<double> integrals() const = 0;
  /// The quadrature weights that make d²/ds² symmetric; empty if there are none.
  [[nodiscard]] virtual std::vector<double> mass() const = 0;
  /// The weight of a weakly imposed slope: the inverse of that end's weight in an integral, so that the
  /// second derivative conserves the integral.
  [[nodiscard]] virtual double penalty(int end) const = 0;
  /// Null unless it is in pieces.
  [[nodiscard]] virtual const BrokenOperators* broken() const { return nullptr; }
  /// What is left of an operator's symmetry under reflection.
  [[nodiscard]] virtual Symmetry if_symmetric(Symmetry symmetry) const = 0;
};

/// Sets the diagonal so that constants have derivative zero, which also cancels most of the rounding.
Matrix with_zero_row_sums(Matrix a);

}  // namespace specvmm::spectral
