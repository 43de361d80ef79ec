#include <doctest/doctest.h>

#include "galerkin/fixture.hpp"
#include "sided.hpp"
#include "solvers/newton.hpp"

namespace specvmm::testing {
namespace {

spectral::Resolution with_ends(spectral::Resolution resolution, const Fixture& fixture) {
  for (int a = 0; a < std::ssize(resolution); ++a) resolution[a].ends = fixture.data.model.sides().ends(a);
  return resolution;
}

TEST_CASE("The Jacobian is exact for every kind of side" * doctest::test_suite("long")) {
  for (const SideKind kind : side_kinds) {
    for (const int dimension : {1, 2, 3}) {
      for (int variant = 0; variant < (dimension == 3 ? 2 : 4); ++variant) {
        Sided sides = sided(kind, dimension, variant == 0 ? 0 : 1e-2);
        sides.term = axis_terms[(variant + 1) % 3];
        Problem problem = sides.problem();
        problem.pde += " + dx(sin(pi*x)^2*u^2*ux)";
        problem.bc =
            std::array{Condition::laplacian, Condition::neumann, Condition::flux, Condition::moment}[variant];
        INFO(sides.label());
        const Fixture fixture(problem);
        const spectral::Resolution resolution = with_ends(uneven(bases[variant % 2], dimension, 6), fixture);
        CHECK(jacobian_error(galerkin::EllipticSystem(fixture.data, resolution, {}, fixture.state)) < 1e-5);
      }
    }
  }
}

TEST_CASE("Iterations do not grow with the degree under any kind of side") {
  for (const SideKind kind : side_kinds) {
    for (const double eps : {0.0, 1e-2}) {
      const Sided sides = sided(kind, 2, eps);
      INFO(sides.label());
      const Fixture fixture(sides.problem());
      const auto iterations = [&](int degree) {
        const auto system = fixture.linearised(with_ends(uneven(Basis::legendre, 2, degree), fixture));
        Vector right(system->size());
        Vector x(right.size());
        system->precondition(random_vector(right.size(), 5), right);
        return solvers::Newton().solve_linear(*system, right, x, 1e-6).iterations;
      };
      CHECK(iterations(64) <= 1.3 * iterations(16) + 3);
    }
  }
}

}  // namespace
}  // namespace specvmm::testing
