#include "io/solution_function.hpp"

#include <algorithm>

#include "io/grid.hpp"

namespace specvmm::io {
namespace {

/// The distinct coordinates of some points along each axis, in rising order.
Grid axes_of(const Grid& points, std::size_t first, std::size_t last) {
  Grid axes;
  for (const std::vector<double>& all : points) {
    std::vector<double>& axis = axes.emplace_back(all.data() + first, all.data() + last);
    std::ranges::sort(axis);
    axis.erase(std::unique(axis.begin(), axis.end()), axis.end());
  }
  return axes;
}

/// The solver asks for parts of tensor grids, which cost far less together than point by point. Scattered
/// points are split until the grid through them is not much larger than they are.
void evaluate(const Solution& solution, const Grid& points, std::size_t first, std::size_t last,
              double* values) {
  constexpr std::size_t most_waste = 16;
  const Grid axes = axes_of(points, first, last);
  if (point_count(axes) > most_waste * (last - first)) {
    const std::size_t middle = first + (last - first) / 2;
    evaluate(solution, points, first, middle, values);
    return evaluate(solution, points, middle, last, values);
  }
  const std::vector<double> sampled = solution.sample(axes);
  for (std::size_t i = first; i < last; ++i) {
    std::size_t at = 0;
    for (std::size_t a = 0; a < axes.size(); ++a)
      at = at * axes[a].size() + (std::ranges::lower_bound(axes[a], points[a][i]) - axes[a].begin());
    values[i] = sampled[at];
  }
}

}  // namespace

Function as_function(const Solution& solution) {
  return [solution](std::size_t count, const std::array<const double*, 3>& coordinates, double* values) {
    Grid points;
    for (const auto [lower, upper] : solution.domain()) {
      const double* given = coordinates[points.size()];
      for (double& x : points.emplace_back(given, given + count)) x = std::clamp(x, lower, upper);
    }
    if (count > 0) evaluate(solution, points, 0, count, values);
  };
}

}  // namespace specvmm::io
