#include "spectral/tabulate.hpp"

#include <algorithm>

#include <cmath>
#include "base/parallel.hpp"

namespace specvmm::spectral {

Shape shape_of(const Coordinates& coordinates) {
  Shape shape;
  for (std::size_t a = 0; a < coordinates.size(); ++a)
    shape.extent[a] = static_cast<int>(coordinates[a].size());
  return shape;
}

Vector tabulate(const Function& function, const Coordinates& coordinates) {
  constexpr std::size_t block = 256;
  const std::size_t size = shape_of(coordinates).size();
  Vector values(size);
  parallel_for(size, 20000, [&](std::size_t begin, std::size_t end) {
    const int last = static_cast<int>(coordinates.size()) - 1;
    std::array<std::size_t, 3> index{};
    for (std::size_t a = coordinates.size(), rest = begin; a-- > 0; rest /= coordinates[a].size()) {
      index[a] = rest % coordinates[a].size();
    }
    std::array<std::array<double, block>, 3> points;
    for (std::size_t first = begin; first < end; first += block) {
      const std::size_t count = std::min(block, end - first);
      for (std::size_t i = 0, run = 0; i < count; i += run) {
        run = std::min(count - i, coordinates[last].size() - index[last]);
        for (int a = 0; a < last; ++a) std::fill_n(&points[a][i], run, coordinates[a][index[a]]);
        std::copy_n(&coordinates[last][index[last]], run, &points[last][i]);
        index[last] += run - 1;
        for (int a = last; a >= 0 && ++index[a] == coordinates[a].size(); --a) index[a] = 0;
      }
      function(
          count,
          {points[0].data(), last > 0 ? points[1].data() : nullptr, last == 2 ? points[2].data() : nullptr},
          &values[first]);
    }
  });
  return values;
}

Vector spread_along(int axis, const Coordinates& coordinates) {
  const auto pick = [axis](std::size_t count, const std::array<const double*, 3>& points, double* values) {
    std::copy_n(points[axis], count, values);
  };
  return tabulate(pick, coordinates);
}

double zoom_to_maximum(const std::function<Vector(const Coordinates&)>& sample, Coordinates points,
                       Vector values, int rounds, double negligible, Point* where) {
  double best = -INFINITY;
  for (int round = 0;; ++round) {
    const auto peak = std::ranges::max_element(values);
    if (where != nullptr && *peak > best) *where = point_at(points, peak - values.begin());
    best = std::max(best, *peak);
    const double spread = *peak - std::ranges::min(values);
    if (round == rounds || (round > 0 && spread <= negligible)) return best;
    std::size_t index = peak - values.begin();
    for (std::size_t a = points.size(); a-- > 0;) {
      const std::vector<double>& line = points[a];
      const std::size_t i = index % line.size();
      index /= line.size();
      const Bounds around{line[i > 0 ? i - 1 : i], line[std::min(i + 1, line.size() - 1)]};
      if (line.size() > 1) points[a] = evenly_spaced(around, 9);
    }
    values = sample(points);
  }
}

}  // namespace specvmm::spectral
