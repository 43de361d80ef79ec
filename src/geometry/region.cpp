#include "geometry/region.hpp"
#include "spectral/tabulate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace specvmm::geometry {

std::pair<std::array<Point, 3>, double> ChartTaylor::inverse(int dimension) const {
  std::array<Point, 3> columns = first;
  for (int a = dimension; a < 3; ++a) columns[a][a] = 1;
  std::array<Point, 3> rows{};
  for (int a = 0; a < 3; ++a) {
    const Point& p = columns[(a + 1) % 3];
    const Point& q = columns[(a + 2) % 3];
    rows[a] = {p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]};
  }
  const double determinant =
      rows[0][0] * columns[0][0] + rows[0][1] * columns[0][1] + rows[0][2] * columns[0][2];
  const double factor = 1 / determinant;
  for (Point& row : rows) row = {factor * row[0], factor * row[1], factor * row[2]};
  return {rows, determinant};
}

bool Region::contains(const std::vector<double>& point) const {
  Point padded{};
  if (std::ssize(point) != dimension()) return false;
  std::ranges::copy(point, padded.begin());
  return locate(padded).is_inside;
}

std::vector<Vector> Region::points(const Coordinates& positions) const {
  std::vector<Vector> all;
  std::array<double*, 3> arrays{};
  for (int a = 0; a < dimension(); ++a)
    arrays[a] = all.emplace_back(spectral::spread_along(a, positions)).data();
  place(all[0].size(), arrays);
  return all;
}

Point Region::normal(const Point& position, int axis, int end) const {
  Point across = taylor(position).inverse(dimension()).first[axis];
  scale((2 * end - 1) / norm(across), across, across);
  return across;
}

double Region::depth(const Point& position) const {
  double least = 0.5;
  for (int a = 0; a < dimension(); ++a) {
    if (!is_round(role(a))) least = std::min(least, (1 - std::abs(position[a])) / 2);
  }
  return least;
}

int Region::angles_for(double detail) const {
  int angles = 2;
  while (angles < 4096 && detail_beyond(angles) > detail) angles += 2 + angles / 16 * 2;
  return angles;
}

Point Region::point(Point position) const {
  place(1, {position.data(), &position[1], &position[2]});
  return position;
}

std::string Region::describe(const Point& position) const {
  const Point at = point(position);
  return fmt::format("({:.6g})", fmt::join(at.begin(), at.begin() + dimension(), ", "));
}

double Region::shortest() const {
  double least = length(0);
  for (int a = 1; a < dimension(); ++a) least = std::min(least, length(a));
  return least;
}

double Region::longest() const {
  double most = length(0);
  for (int a = 1; a < dimension(); ++a) most = std::max(most, length(a));
  return most;
}

std::vector<Piece> pieces(int dimension, int fewest, int most) {
  std::vector<Piece> all;
  for (int code = 0; code < 27; ++code) {
    const Piece piece{code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
    const int fixed = std::abs(piece[0]) + std::abs(piece[1]) + std::abs(piece[2]);
    if (std::count(piece.begin() + dimension, piece.end(), 0) == 3 - dimension && fixed >= fewest &&
        fixed <= most)
      all.push_back(piece);
  }
  return all;
}

}  // namespace specvmm::geometry
