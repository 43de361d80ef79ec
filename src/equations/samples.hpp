/// What can be learnt about F by evaluating it at typical states.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "formula/graph.hpp"
#include "geometry/region.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::equations {

/// States with D²u = cI over twelve decades of c, at several points in the region, with ∇u ≠ 0 and u near g.
class Samples {
 public:
  /// `region` and `parameters` must outlive the samples.
  Samples(const geometry::Region& region, const formula::Formula& g, const formula::Parameters& parameters);

  /// The sign that tr ∂F/∂(D²u) has at most convex states, or failing that at most concave ones. It is 0 if
  /// the trace is nowhere finite and non-zero. Negating F negates it.
  int orientation(formula::Graph& graph, formula::NodeId root) const;
  /// For an F whose trace does not decide, the orientation by single second derivatives, or else by F itself.
  int arbitrary_orientation(formula::Graph& graph, formula::NodeId root) const;
  /// The median magnitude of a node at the convex states where it is neither 0 nor infinite; 0 if there are
  /// none.
  [[nodiscard]] double typical(const formula::Graph& graph, formula::NodeId node) const;

  /// Whether `part` is finite at some states, among them all where `whole` is.
  [[nodiscard]] bool is_finite_with(const formula::Graph& graph, formula::NodeId part,
                                    formula::NodeId whole) const;

  /// The same states, with the position along one axis changed.
  [[nodiscard]] Samples at(int axis, double position) const;
  [[nodiscard]] const geometry::Region& region() const { return region_; }
  [[nodiscard]] const spectral::Point& position(std::size_t state) const {
    return positions_[state % point_count];
  }

  static constexpr std::size_t point_count = 5;
  static constexpr std::size_t scale_count = 13;
  using Column = std::array<double, point_count * scale_count>;

  /// Values at the convex states if `side` is 1, and at the concave ones if it is −1.
  [[nodiscard]] std::vector<Column> evaluate(const formula::Graph& graph,
                                             std::span<const formula::NodeId> roots, double side) const;

 private:
  /// The sign that `voter` has at most of the states where it and `whole` are finite.
  [[nodiscard]] int vote(const formula::Graph& graph, formula::NodeId voter, formula::NodeId whole) const;

  const geometry::Region& region_;
  const formula::Parameters& parameters_;
  std::array<spectral::Point, point_count> positions_{};
  std::array<Column, 3> gradient_{};
  Column u_{};
  Column scale_{};
};

}  // namespace specvmm::equations
