#include "geometry/scattered.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/box.hpp"

namespace specvmm::geometry {

// For a block of points the first axis is one matrix product, which is most of the work. That leaves each
// point a line or a plane of values, to be summed against its own weights.
void sample_scattered(const Field& field, const std::vector<ConstSpan>& points, std::array<int, 3> derivative,
                      Span values) {
  constexpr std::size_t block = 96;
  const Mesh& grid = field.mesh();
  const int dimension = grid.dimension();
  const std::size_t rest = grid.full().with(0, 1).size();
  const std::size_t line = grid.full().extent[dimension - 1];
  const double offset = derivative == std::array<int, 3>{} ? field.offset() : 0;
  double factor = 1;
  for (int a = 0; a < dimension; ++a) factor *= std::pow(grid.metric(a), derivative[a]);

  Vector partial(std::min(block, values.size()) * rest);
  std::vector<double> positions;
  std::array<spectral::Matrix, 3> weights;
  for (std::size_t first = 0; first < values.size(); first += block) {
    const int count = static_cast<int>(std::min(block, values.size() - first));
    for (int a = 0; a < dimension; ++a) {
      positions.clear();
      for (const double x : points[a].subspan(first, count))
        positions.push_back(position(field.region().bounds()[a], x));
      weights[a] = grid.axis(a).evaluation(positions, derivative[a]);
    }
    weights[0].packed(spectral::Symmetry::none).apply(grid.full(), 0, field.values().data(), partial.data());
    for (int i = 0; i < count; ++i) {
      double sum = 0;
      for (std::size_t j = 0; j < rest / line; ++j) {
        const double along = dot({&partial[i * rest + j * line], line}, weights[dimension - 1].row(i));
        sum += dimension == 2 ? along : along * weights[1](i, static_cast<int>(j));
      }
      values[first + i] = factor * sum + offset;
    }
  }
}

}  // namespace specvmm::geometry
