#pragma once

#include <array>
#include <memory>
#include <vector>

#include <algorithm>
#include "spectral/axis.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::spectral {

/// The polynomial space along each axis.
using Resolution = std::vector<AxisSpec>;
std::vector<int> degrees(const Resolution& resolution);
/// Whether any axis is.
bool is_graded(const Resolution& resolution);

/// Coordinates along each axis of a tensor grid.
using Coordinates = std::vector<std::vector<double>>;

using Point = std::array<double, 3>;
/// The point at an index of a tensor grid, the last axis fastest.
Point point_at(const Coordinates& coordinates, std::size_t index);

/// `count` evenly spaced values that end exactly on the bounds.
std::vector<double> evenly_spaced(const Bounds& bounds, int count);
/// The middles of `count` equal cells.
std::vector<double> midpoints(const Bounds& bounds, int count);
/// The ascending values, with each gap between them cut into `parts` equal ones.
std::vector<double> subdivided(const std::vector<double>& values, int parts);

/// Evenly spaced indices along each axis: a part of an array.
struct Slice {
  Shape shape;
  std::array<int, 3> first{};
  std::array<int, 3> stride{1, 1, 1};
};

/// The tensor grid of Gauss–Lobatto nodes on the reference cube [−1, 1]ᵈ.
class Grid {
 public:
  explicit Grid(const Resolution& resolution);

  [[nodiscard]] int dimension() const { return static_cast<int>(axes_.size()); }
  [[nodiscard]] const Axis& axis(int a) const { return *axes_[a]; }
  [[nodiscard]] Resolution resolution() const;
  [[nodiscard]] int highest_degree() const;
  [[nodiscard]] bool is_graded() const { return is_graded_; }
  [[nodiscard]] bool has(End end) const;
  /// Whether a side has given values.
  [[nodiscard]] bool is_anchored() const { return has(End::value) || has(End::slope); }
  /// All nodes, and the active ones, which carry the unknowns: those inside and on open sides.
  [[nodiscard]] const Shape& full() const { return full_; }
  [[nodiscard]] const Shape& active() const { return active_; }

  /// The positions of all nodes, and of the active ones.
  [[nodiscard]] Coordinates positions() const;
  [[nodiscard]] Coordinates active_positions() const;

  /// A derivative of the polynomial with these values at all nodes, on a tensor grid of positions.
  [[nodiscard]] Vector evaluate(const Vector& values, const Coordinates& positions,
                                std::array<int, 3> derivative = {}) const;
  /// That polynomial's values at all nodes of another grid.
  [[nodiscard]] Vector interpolate(const Vector& values, const Grid& other) const;
  /// Its integral over the cube.
  [[nodiscard]] double integral(const Vector& values) const;

  /// Where the active nodes are among all.
  [[nodiscard]] Slice active_slice() const;
  /// Where those of an open side are among the active ones.
  [[nodiscard]] Slice active_face(int a, int end) const;
  /// Where they are among all nodes, for any side.
  [[nodiscard]] Slice side_slice(int a, int end) const;
  /// Copies values to the other nodes that are the same points: at the far ends of periodic axes, and in the
  /// other covers.
  void wrap(double* full) const;
  /// Copies between an array on all nodes and one on the active nodes.
  void gather(const double* full, double* active) const;
  void scatter(const double* active, double* full) const;
  /// The values at the active nodes of the two faces across axis `a`: shape active().with(a, 2).
  [[nodiscard]] Vector faces(int a, const double* full) const;

 private:
  void mirror(double* full) const;

  std::vector<std::shared_ptr<const Axis>> axes_;
  Shape full_;
  Shape active_;
  bool is_graded_;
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

/// Calls visit(index in the array, its index along each axis) for each entry.
template <class Visit>
void for_each_node(const Shape& shape, const Visit& visit) {
  std::size_t node = 0;
  for (int i = 0; i < shape.extent[0]; ++i) {
    for (int j = 0; j < shape.extent[1]; ++j) {
      for (int k = 0; k < shape.extent[2]; ++k) visit(node++, std::array{i, j, k});
    }
  }
}

/// Applies one operator along each axis in turn. An empty operator leaves its axis alone.
Vector apply_each(const std::vector<AxisOperator>& operators, Shape shape, const double* in);

/// The size of a field's tail along one axis (Axis::to_tail), near each end of that axis and in between,
/// relative to the field's range.
struct Tail {
  std::array<double, 2> ends{};
  double middle = 0;
  /// Where in t it peaks, and what share of that peak it reaches elsewhere.
  double peak = 0;
  double elsewhere = 1;
  /// The node at which it is largest.
  int top = 0;

  [[nodiscard]] double size() const { return std::max({ends[0], ends[1], middle}); }
};

/// One for each axis, for the polynomial with these values at all nodes and this range.
std::vector<Tail> tails(const Grid& grid, const Vector& values, double range);
double largest(const std::vector<Tail>& tails);

}  // namespace specvmm::spectral
