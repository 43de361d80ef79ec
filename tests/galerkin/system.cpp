#include <doctest/doctest.h>

#include "galerkin/fixture.hpp"
#include "solvers/newton.hpp"

namespace specvmm::testing {
namespace {

Problem linear_problem(const char* pde, Condition condition, int dimension, double eps) {
  Problem problem;
  problem.pde = pde;
  problem.domain = {{0, 1}, {-1, 0.5}, {0, 0.8}};
  problem.domain.resize(dimension);
  problem.bc = condition;
  problem.eps = eps;
  return problem;
}

TEST_CASE("The Jacobian is the derivative of the residual" * doctest::test_suite("long")) {
  for (const std::string equation : equation_names) {
    for_each_discretisation([&](Condition condition, Basis basis, int dimension) {
      INFO(label(equation, condition, basis, dimension));
      const Fixture fixture(Manufactured(dimension).problem(equation, condition, 1e-3));
      const auto error = [&](double q, galerkin::Variant variant, const galerkin::State& state) {
        return jacobian_error(
            galerkin::EllipticSystem(fixture.data, uneven(basis, dimension, 7, q), variant, state));
      };
      const formula::Parameters& parameters = fixture.state.parameters;
      CHECK(error(0, {}, fixture.state) < 1e-6);
      CHECK(error(0, {}, {parameters, 0}) < 1e-6);
      CHECK(error(0, {Form::plain, true}, fixture.state) < 1e-6);
      CHECK(error(0.9, {}, {parameters, 1e-2, 0.6, 0.7, {2, 1}}) < 1e-6);
      if (fixture.data.model.has_determinant()) CHECK(error(0, {Form::elliptic}, fixture.state) < 1e-6);
    });
  }
}

TEST_CASE("The same holds for divergences, and at an obstacle") {
  for (const char* pde : {"div((1 + u^2 + x)*grad(u)/sqrt(1 + grad2)) = y",
                          "exp(dx(x*ux)/9) + (1 + u^2)*dy(if(x < 0.5, 1, 3)*uy) + uxx"}) {
    for (const int dimension : {2, 3}) {
      Problem problem = linear_problem(pde, Condition::laplacian, dimension, 0);
      problem.g = "x*y";
      const Fixture fixture(problem);
      CHECK(jacobian_error(galerkin::EllipticSystem(fixture.data, uneven(Basis::legendre, dimension, 7), {},
                                                    fixture.state)) < 1e-6);
    }
  }
  Problem problem = linear_problem("lap = 1", Condition::laplacian, 2, 1e-3);
  problem.obstacle = "-0.001*x";
  const Fixture fixture(problem);
  CHECK(jacobian_error(
            galerkin::EllipticSystem(fixture.data, uneven(Basis::legendre, 2, 7), {}, fixture.state)) < 1e-6);
}

TEST_CASE("The same holds on graded and focused axes, and for the scaled root form") {
  for (const int dimension : {2, 3}) {
    const Fixture fixture(Manufactured(dimension).problem("gauss", Condition::laplacian, 0));
    spectral::Resolution resolution = uneven(Basis::legendre, dimension, 7);
    resolution[0].map = {0, {3, 2}};
    resolution[1].map = {.focus = 0.3, .width = 0.5};
    for (const Form form : {Form::plain, Form::root})
      CHECK(jacobian_error(galerkin::EllipticSystem(fixture.data, resolution, {form}, fixture.state), 1e-4) <
            1e-5);
  }
}

TEST_CASE("A system that is set to a state equals one built there") {
  for_each_discretisation([](Condition condition, Basis basis, int dimension) {
    Problem problem = linear_problem("det + k*ux = f", condition, dimension, 1e-2);
    problem.f = "1 + a*x*y + eps";
    problem.g = "c*exp(x + y/2)";
    problem.bc_value = "b*(1 + x) + eps^2";
    problem.domain[1].upper = "L";
    problem.parameters = {{"a", 1}, {"b", 2}, {"c", 0}, {"k", 1}, {"L", 0.5}};
    Fixture fixture(problem);
    const spectral::Resolution resolution = uneven(basis, dimension, 6);
    const auto system = fixture.linearised(resolution);
    const Vector x = random_vector(system->size(), 3);
    for (const std::string name : {"a", "b", "c", "k", "L", "eps"}) {
      INFO(label(name, condition, basis, dimension));
      fixture.state.parameters.at(name) += 0.25;
      fixture.state.share *= 0.9;
      fixture.state.viscosity *= 0.5;
      system->set(fixture.state);
      const auto fresh = fixture.linearised(resolution);
      CHECK(relative_distance(residual_of(*system, x), residual_of(*fresh, x)) < 1e-14);
      CHECK(relative_distance(system->field(x).values(), fresh->field(x).values()) < 1e-14);
      CHECK(relative_distance(system->unknowns(fresh->field(x)), x) < 1e-12);
    }
  });
}

TEST_CASE("The preconditioner inverts an equation with constant coefficients") {
  for_each_discretisation([](Condition condition, Basis basis, int dimension) {
    for (const double eps : {0.0, 1e-2}) {
      if (eps != 0 && (condition == Condition::flux || condition == Condition::neumann)) continue;
      INFO(label("eps", condition, basis, dimension), ": ", eps);
      const Fixture fixture(linear_problem("lap + 2*uxx - 5*u = 1", condition, dimension, eps));
      for (const double q : {0.0, 1.2}) {
        const auto system = fixture.linearised(uneven(basis, dimension, 14, q));
        const Vector x = random_vector(system->size(), 4);
        Vector image = residual_of(*system, x);
        combine(1, image, -1, residual_of(*system, Vector(x.size())), image);
        Vector recovered(x.size());
        system->precondition(image, recovered);
        CHECK(relative_distance(recovered, x) < 1e-8);
      }
    }
  });
}

TEST_CASE("GMRES iterations do not grow with the degree" * doctest::test_suite("long")) {
  for_each_discretisation([](Condition condition, Basis basis, int dimension) {
    INFO(label("variable coefficients", condition, basis, dimension));
    const Fixture fixture(linear_problem("lap + x*uxx + uxy/2 + uy = 1", condition, dimension, 1e-2));
    const auto iterations = [&](int degree) {
      const auto system = fixture.linearised(uneven(basis, dimension, degree));
      Vector x(system->size());
      Vector right(x.size());
      system->precondition(residual_of(*system, x), right);
      const solvers::LinearReport report = solvers::Newton().solve_linear(*system, right, x, 1e-7, 60);
      CHECK(report.reduction <= 1e-7);
      return report.iterations;
    };
    const int coarse = iterations(dimension == 2 ? 32 : 16);
    CHECK(coarse <= 30);
    CHECK(iterations(dimension == 2 ? 256 : 40) <= coarse + 3);
  });
}

}  // namespace
}  // namespace specvmm::testing
