#pragma once

#include <vector>

#include "base/vector.hpp"
#include "data/features.hpp"
#include "spectral/grid.hpp"

namespace specvmm::studies {

/// A density on the cube [−1, 1]ᵈ, which may vanish and jump, and the box that the cube stands for.
struct PosedDensity {
  Function function;
  std::vector<Bounds> box;
  /// What sampling may miss, and by how much the function can exceed its neighbourhood there.
  std::vector<data::Feature> narrow{};
};

/// A mass at a point.
struct Atom {
  double mass = 0;
  spectral::Point point{};
};

/// A unit mass, as a constant in each of many equal cells. They fill the least box that holds it.
class Histogram {
 public:
  explicit Histogram(const PosedDensity& density);

  int dimension() const { return static_cast<int>(box_.size()); }
  const std::vector<Bounds>& box() const { return box_; }
  /// The share of the mass that may be in the wrong cell: of what the box holds, and of what lies anywhere.
  double misplaced() const { return misplaced_; }
  double missed() const { return missed_; }

  /// The mean along an axis and the variance, where the box is the unit cube.
  std::pair<double, double> moments(int axis) const;
  /// For n cells along each axis, the integral of each node's multilinear hat function. n must divide
  /// tuning::histogram_cells.
  Vector node_masses(int n) const;
  /// The mass of each of those cells, at its centre of mass in the unit cube.
  std::vector<Atom> atoms(int n) const;

 private:
  void sample(const Function& function, const std::vector<Bounds>& part);
  void refine_jumps(const Function& function, const std::vector<Bounds>& part);
  /// What of `part` is not empty, in whole cells.
  std::vector<Bounds> occupied(std::vector<Bounds> part) const;
  Vector marginal(int axis) const;

  std::vector<Bounds> box_;
  int cells_ = 0;
  spectral::Shape shape_;
  Vector masses_;
  double misplaced_ = 0;
  double missed_ = 0;
};

}  // namespace specvmm::studies
