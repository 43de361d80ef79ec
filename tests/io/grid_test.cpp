#include "io/formats/grid.hpp"

#include <doctest/doctest.h>

#include <array>

using namespace specvmm::io;

namespace {

void list_points(const Grid& grid, std::vector<std::array<double, 3>>& points) {
  for (const double x : grid[0]) {
    for (const double y : grid[1]) {
      for (const double z : grid[2]) points.push_back({x, y, z});
    }
  }
}

}  // namespace

TEST_CASE("a uniform grid ends on its bounds and is symmetric") {
  const Grid grid = uniform_grid({{-0.57, 0.57}, {0.1, 0.7}}, {101, 4});
  CHECK(grid[1].front() == 0.1);
  CHECK(grid[1].back() == 0.7);
  for (int i = 0; i <= 100; ++i) CHECK(grid[0][i] == -grid[0][100 - i]);
}

TEST_CASE("slabs of any size list every point once, in order") {
  const Grid grid = uniform_grid({{0, 1}, {0, 1}, {0, 1}}, {4, 3, 5});
  std::vector<std::array<double, 3>> expected;
  list_points(grid, expected);
  for (std::size_t most = 1; most <= 61; ++most) {
    std::vector<std::array<double, 3>> points;
    const auto visit = [&](const Grid& slab) {
      CHECK(point_count(slab) <= most);
      list_points(slab, points);
    };
    for_each_slab(grid, visit, most);
    CHECK(points == expected);
  }
}
