#include "geometry/region.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace specvmm::geometry {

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
