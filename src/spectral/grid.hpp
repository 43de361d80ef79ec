#pragma once

#include <array>
#include <memory>
#include <vector>

#include "spectral/axis.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::spectral {

/// The polynomial space along each axis.
using Resolution = std::vector<AxisSpec>;
std::vector<int> degrees(const Resolution& resolution);

/// Coordinates along each axis of a tensor grid.
using Coordinates = std::vector<std::vector<double>>;

/// The coordinate of the position s in [−1, 1], exact at both ends.
inline double coordinate(const Bounds& bounds, double s) {
  const double half = (bounds.upper - bounds.lower) / 2;
  return s < 0 ? bounds.lower + half * (1 + s) : bounds.upper - half * (1 - s);
}

/// Whether x lies within the bounds, up to rounding.
bool contains(const Bounds& bounds, double x);

/// `count` evenly spaced values that end exactly on the bounds.
std::vector<double> evenly_spaced(const Bounds& bounds, int count);

/// The tensor grid of Gauss–Lobatto nodes on a box.
class Grid {
 public:
  Grid(const Resolution& resolution, std::vector<Bounds> box);

  [[nodiscard]] int dimension() const { return static_cast<int>(axes_.size()); }
  [[nodiscard]] const Axis& axis(int a) const { return *axes_[a]; }
  [[nodiscard]] Resolution resolution() const;
  [[nodiscard]] const std::vector<Bounds>& box() const { return box_; }
  /// All nodes, and those off the boundary.
  [[nodiscard]] const Shape& full() const { return full_; }
  [[nodiscard]] const Shape& interior() const { return interior_; }

  /// ds/dx, which takes an axis's derivatives on [−1, 1] to the box.
  [[nodiscard]] double metric(int a) const { return 2 / (box_[a].upper - box_[a].lower); }
  /// The position s in [−1, 1] of a coordinate.
  [[nodiscard]] double position(int a, double x) const;
  /// The coordinates of all nodes along an axis.
  [[nodiscard]] std::vector<double> nodes(int a) const;

  [[nodiscard]] Coordinates all_nodes() const;
  [[nodiscard]] Coordinates interior_nodes() const;

  /// Copies between an array on all nodes and one on the interior nodes.
  void gather(const double* full, double* interior) const;
  void scatter(const double* interior, double* full) const;
  /// The values at the interior nodes of the two faces across axis `a`: shape interior().with(a, 2).
  [[nodiscard]] Vector faces(int a, const double* full) const;

 private:
  std::vector<std::shared_ptr<const Axis>> axes_;
  std::vector<Bounds> box_;
  Shape full_;
  Shape interior_;
};

/// Evenly spaced indices along each axis: a part of an array.
struct Slice {
  Shape shape;
  std::array<int, 3> first{};
  std::array<int, 3> stride{1, 1, 1};
};

/// Calls visit(index in the slice, index in the whole array) for each entry of a slice.
template <class Visit>
void for_each_index(const Slice& slice, const Shape& whole, const Visit& visit) {
  const int last = whole.extent[2] == 1 ? 1 : 2;
  const int middle = 3 - last;
  const std::array<std::size_t, 3> step{whole.size() / whole.extent[0],
                                        static_cast<std::size_t>(whole.extent[2]), 1};
  const auto offset = [&](int a, int i) { return step[a] * (slice.first[a] + i * slice.stride[a]); };
  std::size_t index = 0;
  for (int i = 0; i < slice.shape.extent[0]; ++i) {
    for (int j = 0; j < slice.shape.extent[middle]; ++j) {
      const std::size_t row = offset(0, i) + offset(middle, j) + slice.first[last];
      const std::size_t stride = slice.stride[last];
      for (int k = 0; k < slice.shape.extent[last]; ++k) visit(index++, row + k * stride);
    }
  }
}

/// Applies one operator along each axis in turn.
Vector apply_each(const std::vector<AxisOperator>& operators, Shape shape, const double* in);

}  // namespace specvmm::spectral
