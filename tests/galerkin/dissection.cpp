#include "galerkin/preconditioners/dissection.hpp"

#include <doctest/doctest.h>

#include <random>

namespace specvmm::galerkin {
namespace {

TEST_CASE("Nested dissection undoes the product with a random stencil, on grids of any shape") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (const std::array<int, 2> extent :
       {std::array{1, 1}, {3, 3}, {2, 31}, {29, 3}, {8, 8}, {13, 22}, {47, 40}}) {
    const int rows = extent[0];
    const int columns = extent[1];
    Vector x(static_cast<std::size_t>(rows) * columns);
    for (double& value : x) value = uniform(random);
    Stencil stencil(rows, columns);
    Vector product(x.size());
    for (int node = 0; node < rows * columns; ++node) {
      const int i = node / columns;
      const int j = node % columns;
      for (int di = std::max(-2, -i); di <= std::min(2, rows - 1 - i); ++di) {
        const int reach = 2 - std::abs(di);
        for (int dj = std::max(-reach, -j); dj <= std::min(reach, columns - 1 - j); ++dj) {
          stencil(i, j, di, dj) = uniform(random) + (di == 0 && dj == 0 ? 8 : 0);
          product[node] += stencil(i, j, di, dj) * x[node + di * columns + dj];
        }
      }
    }
    Dissection dissection(stencil);
    for (int use = 0; use < 2; ++use) {
      Vector found = product;
      dissection.solve(found);
      combine(1, found, -1, x, found);
      INFO(rows, " by ", columns);
      CHECK(max_abs(found) < 1e-13);
    }
  }
}

}  // namespace
}  // namespace specvmm::galerkin
