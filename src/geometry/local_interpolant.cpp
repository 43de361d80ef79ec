#include "geometry/local_interpolant.hpp"

#include <algorithm>

#include "geometry/box.hpp"

namespace specvmm::geometry {
namespace {

Mesh doubled(const Mesh& grid) {
  spectral::Resolution resolution = grid.resolution();
  for (spectral::AxisSpec& axis : resolution)
    axis = {Basis::chebyshev, std::max(64, 2 * axis.degree), axis.map};
  return grid.with(resolution);
}

/// A polynomial's value and first two derivatives at a point.
using Germ = std::array<double, 3>;

Germ times_linear(const Germ& p, double distance) {
  return {p[0] * distance, p[1] * distance + p[0], p[2] * distance + 2 * p[1]};
}

}  // namespace

LocalInterpolant::LocalInterpolant(const Field& field) : fine_(field.on(doubled(field.mesh()))) {
  for (int a = 0; a < fine_.mesh().dimension(); ++a) {
    const std::vector<double>& t = nodes_[a] =
        spectral::lobatto_rule(Basis::chebyshev, fine_.mesh().axis(a).degree()).nodes;
    scales_[a].resize(t.size() - width + 1);
    for (int first = 0; first < std::ssize(scales_[a]); ++first) {
      for (int j = 0; j < width; ++j) {
        double product = 1;
        for (int k = 0; k < width; ++k) product *= k == j ? 1 : t[first + j] - t[first + k];
        scales_[a][first][j] = 1 / product;
      }
    }
  }
}

LocalInterpolant::Weights LocalInterpolant::weights(int axis, double x) const {
  const Mesh& grid = fine_.mesh();
  const spectral::AxisMap& map = grid.axis(axis).spec().map;
  const std::vector<double>& nodes = nodes_[axis];
  const double s = position(fine_.region().bounds()[axis], x);
  const double t = map.variable(s);
  Weights result;
  const auto after = static_cast<int>(std::ranges::upper_bound(nodes, t) - nodes.begin());
  result.first = std::clamp(after - width / 2, 0, static_cast<int>(nodes.size()) - width);

  std::array<Germ, width> below{};
  below[0] = {1, 0, 0};
  for (int j = 1; j < width; ++j) below[j] = times_linear(below[j - 1], t - nodes[result.first + j - 1]);
  const double slope = map.slope(t);
  const double rate = grid.metric(axis) / slope;
  const double bend = -map.bend(t);
  Germ above{1, 0, 0};
  for (int j = width - 1; j >= 0; --j) {
    const Germ& p = below[j];
    const double scale = scales_[axis][result.first][j];
    const double first = scale * (p[1] * above[0] + p[0] * above[1]);
    const double second = scale * (p[2] * above[0] + 2 * p[1] * above[1] + p[0] * above[2]);
    result.of_order[0][j] = scale * p[0] * above[0];
    result.of_order[1][j] = rate * first;
    result.of_order[2][j] = rate * rate * (second + bend * first);
    above = times_linear(above, t - nodes[result.first + j]);
  }
  return result;
}

Taylor LocalInterpolant::operator()(const Point& point) const {
  const int dimension = fine_.mesh().dimension();
  const spectral::Shape& shape = fine_.mesh().full();
  const int across = dimension - 2;
  const int along = dimension - 1;
  const Weights absent{0, {{{1}, {0}, {0}}}};
  const Weights rows = dimension > 1 ? weights(across, point[across]) : absent;
  const Weights columns = weights(along, point[along]);
  const Weights planes = dimension == 3 ? weights(0, point[0]) : absent;
  const auto row_at = [&](std::size_t i, std::size_t j) {
    return &fine_.values()[((planes.first + i) * shape.extent[1] + rows.first + j) * shape.extent[along] +
                           columns.first];
  };
  // Taking a nearby value out spares the derivatives its rounding.
  const double base = *row_at(0, 0);

  // sums[p][q][r] is the derivative of the orders p, q and r along planes, rows and columns.
  std::array<std::array<Germ, 3>, 3> sums{};
  for (int i = 0; i < (dimension == 3 ? width : 1); ++i) {
    std::array<std::array<double, width>, 3> lines{};
    for (int j = 0; j < (dimension > 1 ? width : 1); ++j) {
      const double* row = row_at(i, j);
      for (int q = 0; q < 3; ++q) {
        for (int k = 0; k < width; ++k) lines[q][k] += rows.of_order[q][j] * (row[k] - base);
      }
    }
    for (int q = 0; q < 3; ++q) {
      for (int r = 0; q + r < 3; ++r) {
        double sum = 0;
        for (int k = 0; k < width; ++k) sum += lines[q][k] * columns.of_order[r][k];
        for (int p = 0; p + q + r < 3; ++p) sums[p][q][r] += planes.of_order[p][i] * sum;
      }
    }
  }

  Taylor taylor{base + sums[0][0][0]};
  for (int a = 0; a < dimension; ++a) {
    std::array<int, 3> order{};
    ++order[a + 3 - dimension];
    taylor.gradient[a] = sums[order[0]][order[1]][order[2]];
    for (int b = 0; b < dimension; ++b) {
      std::array<int, 3> both = order;
      ++both[b + 3 - dimension];
      taylor.hessian[a][b] = sums[both[0]][both[1]][both[2]];
    }
  }
  return taylor;
}

}  // namespace specvmm::geometry
