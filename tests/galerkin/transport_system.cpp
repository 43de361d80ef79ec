#include "galerkin/transport_system.hpp"

#include <doctest/doctest.h>

#include "galerkin/fixture.hpp"

namespace specvmm::testing {
namespace {

Function wave(double phase) {
  return [phase](std::size_t count, const formula::Points& points, double* values) {
    for (std::size_t i = 0; i < count; ++i)
      values[i] =
          1.5 + std::sin(phase + points[0][i] * points[1][i] + (points[2] != nullptr ? points[2][i] : 0));
  };
}

spectral::Grid grid_of(Basis basis, int dimension, double q) {
  std::vector<Bounds> box{{-0.5, 0.5}, {-1, 1}, {-0.3, 0.3}};
  box.resize(dimension);
  return {uneven(basis, dimension, 9, q), box};
}

TEST_CASE("Transport's Jacobian is the derivative of its residual") {
  for (const int dimension : {2, 3}) {
    for (const auto& [basis, q, contrast, viscosity] : {std::tuple{Basis::legendre, 0.0, 1.0, 0.0},
                                                        {Basis::legendre, 1.2, 0.6, 1e-3},
                                                        {Basis::chebyshev, 0.0, 1.0, 1e-3}}) {
      galerkin::TransportSystem system(grid_of(basis, dimension, q), wave(0), wave(2));
      system.set(contrast, viscosity);
      constexpr double h = 1e-9;
      Vector x = random_vector(system.size(), 1);
      scale(1e-4, x, x);
      const Vector v = random_vector(x.size(), 2);
      Vector quotient(x.size());
      Vector moved(x.size());
      Vector residual(x.size());
      for (const double step : {h, -h}) {
        combine(1, x, step, v, moved);
        system.evaluate(moved, residual);
        combine(1, quotient, 0.5 / step, residual, quotient);
      }
      system.evaluate(x, residual);
      system.precondition(quotient, residual);
      system.apply(v, moved);
      CHECK(relative_distance(moved, residual) < 1e-6);
    }
  }
}

}  // namespace
}  // namespace specvmm::testing
