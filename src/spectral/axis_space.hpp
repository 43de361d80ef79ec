#pragma once

#include <array>

#include "base/lazy.hpp"
#include "spectral/diagonalisation.hpp"

namespace specvmm::spectral {

class Axis;

/// What is given at one end of an axis: a function's value, or its outward slope.
enum class End { value, slope };
/// At the lower end and at the upper.
using Ends = std::array<End, 2>;
inline constexpr Ends dirichlet{End::value, End::value};
inline constexpr Ends neumann{End::slope, End::slope};

/// A first and a second derivative.
struct Derivatives {
  AxisOperator first;
  AxisOperator second;
};

/// u″ at both ends of a function that vanishes there, with the outward slope b imposed weakly:
/// u″ + penalty · (b − ∂u/∂n). For Legendre this is the mixed Galerkin form of the clamped biharmonic.
struct ClampedOperators {
  double penalty = 0;
  AxisOperator end_values;  ///< for b = 0
  Modes modes;
};

/// The polynomials of an axis that meet a condition at each end. The conditions fix the two end values, so
/// the unknowns are the values at the interior nodes. Immutable and thread-safe.
class AxisSpace {
 public:
  AxisSpace(const Axis& axis, Ends ends) : axis_(axis), ends_(ends) {}

  /// From the unknowns to the interior nodes, where what is given at the ends is zero.
  [[nodiscard]] const Derivatives& derivatives() const;
  /// From the unknowns to the values at all nodes, likewise.
  [[nodiscard]] const AxisOperator& extension() const;
  /// From the two given numbers to what they add to the second derivative at the interior nodes.
  [[nodiscard]] const AxisOperator& source() const;
  /// The eigenfunctions of the second derivative. With a given slope and Legendre nodes, `is_weak` gives
  /// those of a symmetric form, which are much cheaper to find and right to about N⁻².
  [[nodiscard]] const Modes& modes(bool is_weak = false) const;
  /// Those of the second derivative times a positive weight at each interior node.
  [[nodiscard]] Modes weighted_modes(const std::vector<double>& weights) const;
  /// For given values at both ends.
  [[nodiscard]] const ClampedOperators& clamped() const;

 private:
  /// The operators' symmetry, which they have only if the two ends are alike.
  [[nodiscard]] Symmetry if_symmetric(Symmetry symmetry) const;
  /// Two rows that take all nodal values to what is given at the ends, by Galerkin's method if `is_weak`.
  [[nodiscard]] Matrix conditions(Nodes columns, bool is_weak = false) const;
  /// Two rows that take the unknowns to the end values.
  [[nodiscard]] Matrix end_values(bool is_weak = false) const;
  [[nodiscard]] Matrix derivative(int order, bool is_weak = false) const;

  const Axis& axis_;
  Ends ends_;
  Lazy<Derivatives> derivatives_;
  Lazy<AxisOperator> extension_, source_;
  std::array<Lazy<Modes>, 2> modes_;
  Lazy<ClampedOperators> clamped_;
};

}  // namespace specvmm::spectral
