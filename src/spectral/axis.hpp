#pragma once

#include <memory>
#include <vector>

#include <deque>
#include "base/shared_state.hpp"
#include "spectral/axis_space.hpp"
#include "spectral/bases/nodal_basis.hpp"

namespace specvmm::spectral {

/// The functions on [−1, 1] of one axis, which of their nodes carry unknowns, and the operators that act on
/// them. Derivatives are by the position s. Immutable and thread-safe.
class Axis {
 public:
  /// Recently used axes are shared.
  static std::shared_ptr<const Axis> get(const AxisSpec& spec);
  explicit Axis(const AxisSpec& spec);

  [[nodiscard]] const AxisSpec& spec() const { return spec_; }
  [[nodiscard]] int degree() const { return spec_.degree; }
  /// The degree + 1 nodes, ascending in s.
  [[nodiscard]] const std::vector<double>& positions() const { return positions_; }
  [[nodiscard]] bool is_periodic() const { return spec_.ends == periodic; }
  [[nodiscard]] Indices all_nodes() const { return {0, degree() + 1}; }
  [[nodiscard]] Indices end_nodes() const { return {0, 2, degree()}; }
  /// Those that carry unknowns: the inner nodes and the open ends, of one cover.
  [[nodiscard]] Indices active_nodes() const;
  /// Where the equation is taken for them.
  [[nodiscard]] std::vector<double> active_positions() const;
  /// From an active node, counted among those, to the nodes before and after it. An open end mirrors its
  /// neighbour.
  [[nodiscard]] const std::array<double, 2>& gaps(int node) const { return gaps_[node]; }
  /// The positions that are nearest to an active node.
  [[nodiscard]] Bounds cell(int node) const;
  /// The active node at or after a position, or the last.
  [[nodiscard]] int active_node_at(double position) const;
  [[nodiscard]] double penalty(int end) const { return basis_->penalty(end); }
  /// AxisMap::clearance at the active nodes.
  [[nodiscard]] std::vector<double> clearances() const;
  /// Weights, summing to 1, that average a smooth function over s from its interior values alone.
  [[nodiscard]] std::vector<double> interior_weights() const;

  /// Weights for all nodes that integrate u |J| over one cover, where J is the chart's determinant. It
  /// vanishes at the centre of a disc or a ball of this dimension, and at the poles.
  [[nodiscard]] std::vector<double> volume_weights(int dimension) const;
  /// The first derivative on all nodes, of a function that has the factor that J vanishes like. Left to
  /// itself, its interpolant would not vanish, and a flux would have a source at the centre.
  [[nodiscard]] AxisOperator vanishing_slope(int dimension) const;
  /// The active nodes, counted among those, that are more than this share of the axis from its sides.
  [[nodiscard]] Indices inner_nodes(double margin) const;

  /// These are as in NodalBasis.
  [[nodiscard]] Matrix evaluation(const std::vector<double>& positions, int order = 0) const {
    return basis_->evaluation(positions, order);
  }
  [[nodiscard]] const AxisOperator& to_tail() const;
  [[nodiscard]] const BrokenOperators* broken() const { return basis_->broken(); }
  /// Takes nodal values to their integral over s.
  [[nodiscard]] const AxisOperator& integral() const;

  /// On all nodes.
  [[nodiscard]] const Derivatives& full() const;
  /// The first or the second derivative on all nodes.
  [[nodiscard]] const Matrix& derivative(int order) const { return basis_->derivative(order); }
  /// The first derivative where the equation is taken.
  [[nodiscard]] Matrix collocated_slope() const;
  /// The quadrature weights of all nodes, which make d²/ds² symmetric; empty for Chebyshev.
  [[nodiscard]] std::vector<double> mass() const { return basis_->mass(); }
  [[nodiscard]] const std::vector<double>& active_mass() const;
  /// The mass, or without one the weights in an integral.
  [[nodiscard]] const std::vector<double>& active_weights() const;

  /// What is left of an operator's symmetry under the map.
  [[nodiscard]] Symmetry if_symmetric(Symmetry symmetry) const { return basis_->if_symmetric(symmetry); }
  /// Whether the active nodes are their own mirror image in t: even, or none.
  [[nodiscard]] Symmetry active_symmetry() const {
    return is_open(spec_.ends[0]) == is_open(spec_.ends[1]) && spec_.has_side(0) ? Symmetry::even
                                                                                 : Symmetry::none;
  }
  /// The functions that meet the axis's own end conditions, or others that are open at the same ends.
  [[nodiscard]] const AxisSpace& space() const { return *own_space_; }
  [[nodiscard]] const AxisSpace& space(Ends ends) const;

 private:
  /// How far inside the equation is taken at an end: at a pole, a share of the first gap.
  [[nodiscard]] double inset(int end) const;

  /// What the chart's determinant vanishes like.
  [[nodiscard]] double vanishing_factor(double s, int dimension) const;

  AxisSpec spec_;
  std::unique_ptr<const NodalBasis> basis_;
  std::vector<double> positions_;
  std::vector<std::array<double, 2>> gaps_;

  Lazy<std::vector<double>> active_mass_, active_weights_;
  Lazy<Derivatives> full_;
  Lazy<AxisOperator> to_tail_, integral_;
  std::deque<AxisSpace> spaces_;
  const AxisSpace* own_space_ = nullptr;
};

}  // namespace specvmm::spectral
