#pragma once

#include <optional>
#include "geometry/mesh.hpp"
#include "spectral/grid.hpp"

namespace specvmm::geometry {

/// The largest value less the smallest, or a thousandth of the level if that is more.
double range_with_level(ConstSpan values, double level);

/// A function on a region: a constant plus the polynomial with the given values at all nodes of a mesh.
/// Keeping the constant apart spares the derivatives its rounding.
class Field {
 public:
  Field(Mesh mesh, Vector values, double offset = 0)
      : mesh_(std::move(mesh)), values_(std::move(values)), offset_(offset) {}

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const Region& region() const { return mesh_.region(); }
  [[nodiscard]] spectral::Resolution resolution() const { return mesh_.resolution(); }
  /// Without the offset.
  [[nodiscard]] const Vector& values() const { return values_; }
  [[nodiscard]] double offset() const { return offset_; }
  /// That of the nodal values. Where no side gives u, its level is part of the answer too.
  [[nodiscard]] double range() const;
  /// One for each axis.
  [[nodiscard]] std::vector<spectral::Tail> tails() const {
    return spectral::tails(mesh_, values_, std::max(range(), max_abs(values_)));
  }
  /// The largest of them.
  [[nodiscard]] double tail() const { return spectral::largest(tails()); }

  /// A physical derivative on a tensor grid of positions, the last axis fastest.
  [[nodiscard]] Vector at_positions(const Coordinates& positions, std::array<int, 3> derivative = {}) const;
  /// The same on a tensor grid of points. It is NaN outside a curved region.
  [[nodiscard]] Vector sample(const Coordinates& points, std::array<int, 3> derivative = {}) const;
  [[nodiscard]] double at(const std::vector<double>& point, std::array<int, 3> derivative = {}) const;

  /// Interpolated at the nodes of another mesh. If that has another region, the field is stretched to fit.
  [[nodiscard]] Field on(const Mesh& other) const;

 private:
  Mesh mesh_;
  Vector values_;
  double offset_;
};

/// The orders along each axis of the second derivative by two axes.
inline std::array<int, 3> orders_of(int a, int b) {
  std::array<int, 3> orders{};
  ++orders[a];
  ++orders[b];
  return orders;
}

/// (∫ u²)^½, by quadrature at the nodes.
double l2_norm(const Field& field);
/// a − b at the nodes of a.
Vector difference(const Field& a, const Field& b);
/// The largest magnitude of that.
inline double distance(const Field& a, const Field& b) { return max_abs(difference(a, b)); }
/// For k = 0, 1, …: the largest magnitude of values at all nodes, among those that are at least 2⁻ᵏ⁻⁴ of a
/// side from the boundary. The last entry is for all of them.
using DepthProfile = std::array<double, 14>;
DepthProfile by_depth(const spectral::Grid& grid, const Vector& values);
/// The first entry that counts this position's node.
int depth_index(double position);

/// The least and the greatest value, between the nodes too.
std::pair<double, double> extremes(const Field& field);

/// A derivative of the field at points that form no grid: point i is (points[0][i], points[1][i], …). Each
/// costs about as many operations as the field has nodes. A point outside gets the value `outside`, or else
/// that of a place on the boundary near it.
void sample_scattered(const Field& field, const std::vector<ConstSpan>& points, std::array<int, 3> derivative,
                      Span values, std::optional<double> outside = {});

}  // namespace specvmm::geometry
