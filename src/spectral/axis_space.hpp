#pragma once

#include <array>
#include "base/shared_state.hpp"
#include "spectral/diagonalisation.hpp"
#include "spectral/ends.hpp"

namespace specvmm::spectral {

class Axis;

/// A first and a second derivative.
struct Derivatives {
  AxisOperator first;
  AxisOperator second;
};

/// The functions of an axis that meet a condition at each end. The unknowns are their values at the axis's
/// active nodes. Immutable and thread-safe.
class AxisSpace {
 public:
  AxisSpace(const Axis& axis, Ends ends) : axis_(axis), ends_(ends) {}

  [[nodiscard]] Ends ends() const { return ends_; }
  /// From the unknowns to the active nodes, where what is given at the ends is zero.
  [[nodiscard]] const Derivatives& derivatives() const;
  /// From the unknowns to the values at all nodes, likewise.
  [[nodiscard]] const AxisOperator& extension() const;
  /// From the unknowns to the slope at one end, likewise.
  [[nodiscard]] const AxisOperator& end_slope(int end) const;
  /// From the two given numbers to what they add to the second derivative at the active nodes. At an open end
  /// the number is added to the value.
  [[nodiscard]] const AxisOperator& source() const;
  /// The eigenfunctions of the second derivative. With a given slope and Legendre nodes, `is_weak` gives
  /// those of a symmetric form, which are much cheaper to find and right to about N⁻².
  [[nodiscard]] const Modes& modes(bool is_weak = false) const;
  /// Those of the second derivative times a positive weight at each active node, or none, where ∂u/∂n =
  /// −robin · u at the natural ends.
  [[nodiscard]] Modes weighted_modes(std::vector<double> weights, std::array<double, 2> robin = {}) const;
  /// From the unknowns to what Δu gains at the two ends, where it is not simply given. At a free end u″
  /// counts as 0. An end with a given value may be clamped, with its outward slope b imposed weakly: there u″
  /// is u″ + penalty · (b − ∂u/∂n), which for Legendre is the mixed Galerkin form. This is for b = 0.
  [[nodiscard]] const AxisOperator& bending(bool is_clamped) const;
  /// The eigenfunctions of the fourth derivative that this makes.
  [[nodiscard]] const Modes& bending_modes(bool is_clamped) const;

 private:
  /// The operators' symmetry, which they have only if the two ends are alike.
  [[nodiscard]] Symmetry if_symmetric(Symmetry symmetry) const;
  [[nodiscard]] bool has(End end) const { return ends_[0] == end || ends_[1] == end; }
  /// Two rows that take all nodal values to what is given at the ends, by Galerkin's method if `is_weak`.
  [[nodiscard]] Matrix conditions(bool is_weak) const;
  /// Two rows that take the unknowns to the values at the end nodes that are not active.
  [[nodiscard]] Matrix end_values(bool is_weak = false) const;
  /// These rows of a matrix over all nodes, as they act on the unknowns.
  [[nodiscard]] Matrix restricted(const Matrix& a, Indices rows, bool is_weak = false) const;
  /// On all nodes, with the penalty at natural ends.
  [[nodiscard]] Matrix weak_second() const;
  [[nodiscard]] Matrix source_matrix() const;
  /// 1 for a clamped end, −1 for a free one, and else 0.
  [[nodiscard]] std::array<double, 2> bending_signs(bool is_clamped) const;
  /// With `is_weak`, for a u″ that has the penalty at free ends.
  [[nodiscard]] Matrix bending_rows(bool is_clamped, bool is_weak) const;

  const Axis& axis_;
  Ends ends_;
  Lazy<Derivatives> derivatives_;
  Lazy<AxisOperator> extension_, source_;
  std::array<Lazy<AxisOperator>, 2> end_slopes_;
  std::array<Lazy<Modes>, 2> modes_;
  std::array<Lazy<AxisOperator>, 2> bending_;
  std::array<Lazy<Modes>, 2> bending_modes_;
};

}  // namespace specvmm::spectral
