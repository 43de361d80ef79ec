#pragma once

#include <memory>
#include <vector>

#include "base/lazy.hpp"
#include "spectral/axis_map.hpp"
#include "spectral/axis_space.hpp"
#include "spectral/matrix.hpp"
#include "spectral/quadrature.hpp"

namespace specvmm::spectral {

struct AxisSpec {
  Basis basis = Basis::legendre;
  int degree = 2;
  AxisMap map;
  Ends ends = dirichlet;
  bool operator==(const AxisSpec&) const = default;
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
  /// AxisMap::clearance at the interior nodes.
  [[nodiscard]] std::vector<double> clearances() const;
  /// Weights, summing to 1, that average a function over s from its interior values alone.
  [[nodiscard]] std::vector<double> interior_weights() const;

  /// Takes nodal values to the derivative of the given order (0 to 2) at the given positions. At a graded
  /// end, where it may be infinite, the derivative is taken just inside.
  [[nodiscard]] Matrix evaluation(const std::vector<double>& positions, int order = 0) const;
  /// Takes nodal values to the function's tail, the top quarter of its Chebyshev series in t, at the
  /// Chebyshev nodes.
  [[nodiscard]] const AxisOperator& to_tail() const;

  /// Takes nodal values to their integral over s.
  [[nodiscard]] const AxisOperator& integral() const;

  /// On all nodes.
  [[nodiscard]] const Derivatives& full() const;
  /// The first or the second derivative on all nodes.
  [[nodiscard]] const Matrix& derivative(int order) const;
  /// The quadrature weights of all nodes, which make d²/ds² symmetric; empty for Chebyshev.
  [[nodiscard]] std::vector<double> mass() const;

  /// What is left of an operator's symmetry under the map.
  [[nodiscard]] Symmetry if_symmetric(Symmetry symmetry) const {
    return spec_.map.is_symmetric() ? symmetry : Symmetry::none;
  }
  /// The polynomials that meet the axis's own end conditions, or others.
  [[nodiscard]] const AxisSpace& space() const { return space(spec_.ends); }
  [[nodiscard]] const AxisSpace& space(Ends ends) const {
    return spaces_[2 * static_cast<int>(ends[0]) + static_cast<int>(ends[1])];
  }

 private:
  /// d/dt on all nodes.
  [[nodiscard]] const Matrix& by_variable() const;
  /// The derivative at these values of t, by the chain rule.
  [[nodiscard]] Matrix graded_derivative(const std::vector<double>& variables, int order) const;
  /// The t at which a derivative is taken for the position s.
  [[nodiscard]] double variable_for(double s, int order) const;

  AxisSpec spec_;
  Rule rule_;
  Cardinals cardinals_;
  std::vector<double> positions_;
  Lazy<Matrix> by_variable_, first_, second_;
  Lazy<Derivatives> full_;
  Lazy<AxisOperator> to_tail_, integral_;
  std::array<AxisSpace, 4> spaces_{{{*this, dirichlet},
                                    {*this, {End::value, End::slope}},
                                    {*this, {End::slope, End::value}},
                                    {*this, neumann}}};
};

}  // namespace specvmm::spectral
