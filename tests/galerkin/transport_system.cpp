#include "galerkin/transport_system.hpp"

#include <doctest/doctest.h>

#include <numbers>

#include "galerkin/convex_transport_system.hpp"
#include "galerkin/fixture.hpp"
#include "geometry/box.hpp"
#include "studies/transport/map_frame.hpp"
#include "studies/transport/regions.hpp"

namespace specvmm::testing {
namespace {

Function wave(double phase) {
  return [phase](std::size_t count, const formula::Points& points, double* values) {
    for (std::size_t i = 0; i < count; ++i)
      values[i] =
          1.5 + std::sin(phase + points[0][i] * points[1][i] + (points[2] != nullptr ? points[2][i] : 0));
  };
}

geometry::Mesh mesh_of(Basis basis, int dimension, double q) {
  std::vector<Bounds> box{{-0.5, 0.5}, {-1, 1}, {-0.3, 0.3}};
  box.resize(dimension);
  spectral::Resolution resolution = uneven(basis, dimension, 9, q);
  for (spectral::AxisSpec& axis : resolution) axis.ends = spectral::neumann;
  return {resolution, geometry::make_box(box)};
}

TEST_CASE("The Jacobian of a map onto a convex region is the derivative of its residual") {
  // Flat at the boundary, beyond which it is continued by its values there.
  const Function bump = [](std::size_t count, const formula::Points& positions, double* values) {
    for (std::size_t i = 0; i < count; ++i)
      values[i] = 1 + std::pow(1 - std::pow(positions[0][i], 2), 4) * positions[0][i] *
                          std::cos(std::numbers::pi * positions[1][i]);
  };
  for (const char* shape : {"", "polar(1 + 0.1*cos(2*theta) + 0.05*sin(3*theta))"}) {
    Transport problem;
    problem.shape = shape;
    problem.target_shape = "polar(1 + 0.05*cos(3*theta))";
    const auto regions = studies::regions_of(problem);
    const geometry::Mesh mesh(studies::open_resolution(*regions[0], Basis::legendre), regions[0]);
    CHECK(jacobian_error(galerkin::ConvexTransportSystem(mesh, {wave(0), bump, regions[1]}, {.share = 0.7}),
                         1e-5, 1e-8) < 1e-5);
  }
}

TEST_CASE("Transport's Jacobian is the derivative of its residual") {
  for (const int dimension : {2, 3}) {
    for (const auto& [basis, q, contrast, viscosity] : {std::tuple{Basis::legendre, 0.0, 1.0, 0.0},
                                                        {Basis::legendre, 1.2, 0.6, 1e-3},
                                                        {Basis::chebyshev, 0.0, 1.0, 1e-3}}) {
      const galerkin::TransportSystem::Densities densities{[](int) { return wave(0); },
                                                           [](int) { return wave(2); }};
      const galerkin::State state{.viscosity = viscosity, .share = contrast};
      CHECK(jacobian_error(galerkin::TransportSystem(mesh_of(basis, dimension, q), densities, state), 1e-4) <
            1e-6);
    }
  }
}

}  // namespace
}  // namespace specvmm::testing
