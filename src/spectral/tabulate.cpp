#include "spectral/tabulate.hpp"

#include <algorithm>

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
      for (std::size_t i = 0; i < count; ++i) {
        for (int a = 0; a <= last; ++a) points[a][i] = coordinates[a][index[a]];
        for (int a = last; a >= 0 && ++index[a] == coordinates[a].size(); --a) index[a] = 0;
      }
      function(count, {points[0].data(), points[1].data(), last == 2 ? points[2].data() : nullptr},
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

}  // namespace specvmm::spectral
