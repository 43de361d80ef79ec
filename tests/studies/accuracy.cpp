#include "studies/problems.hpp"

namespace specvmm::testing {
namespace {

/// error ≤ estimate ≤ tolerance, against the problem's exact solution.
void check_exact(const Problem& problem, const Settings& chosen) {
  const Result result = solved(problem, chosen);
  CHECK(result.max_error.value_or(NAN) <= result.error_estimate);
  CHECK(result.error_estimate <= chosen.tol * (result.max_u - result.min_u));
}

TEST_CASE("Manufactured solutions are found, within an estimate that meets the tolerance") {
  for (const std::string equation : equation_names) {
    for_each_discretisation([&](Condition condition, Basis basis, int dimension) {
      INFO(label(equation, condition, basis, dimension));
      const Manufactured u =
          equation == "gauss" ? Manufactured(dimension, bowl, "0.5") : Manufactured(dimension);
      check_exact(u.problem(equation, condition, 1e-2), settings(equation == "bellman" ? 1e-4 : 1e-7, basis));
    });
  }
}

TEST_CASE("The error falls geometrically with the degree") {
  for_each_discretisation([](Condition condition, Basis basis, int dimension) {
    const Problem problem = Manufactured(dimension, steep).problem("monge-ampere", condition, 1e-2);
    double previous = 1;
    for (const int degree : {8, 12, 16}) {
      INFO(label("monge-ampere", condition, basis, dimension), ", degree ", degree);
      const Result result = solved(problem, settings(1e-12, basis, {degree}));
      const double error = result.max_error.value_or(NAN);
      CHECK(result.degree == std::vector<int>(dimension, degree));
      CHECK(error < previous / 30);
      CHECK(error <= result.error_estimate);
      previous = error;
    }
    CHECK(previous < 1e-7);
  });
}

TEST_CASE("eps = 0 solves a smooth problem to rounding") {
  for (const std::string equation : {"monge-ampere", "p-laplace", "typed"}) {
    for (const int dimension : {2, 3}) {
      for (const Basis basis : bases) {
        INFO(label(equation, Condition::laplacian, basis, dimension));
        check_exact(Manufactured(dimension).problem(equation, Condition::laplacian, 0),
                    settings(1e-12, basis));
      }
    }
  }
}

TEST_CASE("A negative eps gives the concave solution") {
  for (const Condition condition : conditions) {
    INFO(label("monge-ampere", condition, Basis::legendre, 2));
    check_exact(Manufactured(2, ramp, "-1").problem("monge-ampere", condition, -1e-2), settings());
  }
  CHECK(solved(test1(-1e-3)).max_eigenvalue < 0);
  CHECK(solved(test1(1e-3)).min_eigenvalue > 0);
}

// The figures come from independent collocation and finite element computations.
TEST_CASE("Point values agree with independent computations") {
  struct Reference {
    Problem problem;
    std::vector<double> point;
    double value;
    double uncertainty;
  };
  const std::vector<double> centre{0.5, 0.5};
  const std::vector<Reference> references{
      {gauss(2.1), {0, 0}, -1.0405091744, 1e-9},
      {with(gauss(2.1), Condition::moment), {0, 0}, -1.048067817, 2e-9},
      {test1(), centre, -0.1764270048, 2e-10},
      {test1(-1e-3), centre, 0.1764270009, 2e-10},
      {with(test1(), Condition::neumann), centre, -0.144838805, 1e-8},
      {test2(), centre, 1.2855067249, 2e-10},
      {test2(-1e-3), centre, 2.20737062, 1e-8},
      {with(test2(), Condition::flux), centre, 1.283323395, 2e-9},
      {named("monge-ampere", "1/r", "2*sqrt(2)/3*r^1.5"), centre, 0.5627574643, 2e-10},
      {named("monge-ampere", "x^2 - y^2", 0, 2e-2), centre, 0.0020677175, 2e-10},
      {with(named("pucci-max", 1), "alpha", 0.25), centre, -0.12623423, 2e-8},
      {with(named("pucci-min", 1), "alpha", 0.25), centre, -0.1770163, 2e-8},
      {with(named("p-laplace", 1), "p", 4), centre, 0.2408318094, 2e-10},
  };
  const auto check = [](const Reference& reference, Basis basis) {
    const int dimension = static_cast<int>(reference.point.size());
    INFO(label(reference.problem.equation, reference.problem.bc, basis, dimension), ": ", reference.value);
    const Result result = solved(reference.problem, settings(1e-6, basis));
    CHECK(result.form == Form::plain);
    CHECK(std::abs(value_at(result, reference.point) - reference.value) <=
          result.error_estimate + reference.uncertainty);
  };
  for (const Reference& reference : references) {
    for (const Basis basis : bases) check(reference, basis);
  }
  const Problem test10 = named("monge-ampere", "(1 + r^2)*exp(1.5*r^2)", "exp(r^2/2)", 1e-3, 3);
  check({test10, {0.5, 0.5, 0.5}, 1.455989334, 2e-9}, Basis::legendre);
}

TEST_CASE("A typed equation, either way round, has the built-in one's solution") {
  const double expected = value_at(solved(test1()), {0.3, 0.6});
  for (const std::string pde : {"det = 1", "1 = det", "uxx*uyy - uxy^2 - 1", "1 = lmin*lmax"}) {
    INFO(pde);
    CHECK(std::abs(value_at(solved(typed(pde)), {0.3, 0.6}) - expected) < 4e-7);
  }
}

// v = c u(x/L) + offset solves det D²v = c² f/L⁴, with c ε for ε and c b/L² for b.
TEST_CASE("Units do not matter") {
  struct Twin {
    double side, height, offset;
  };
  for (const double aspect : {1.0, 10.0}) {
    const auto solve_twin = [&](const Twin& twin) {
      Problem problem =
          named("monge-ampere", std::pow(twin.height / twin.side / twin.side, 2),
                fmt::format("{}*(x/{})^2/50 + {}", twin.height, twin.side, twin.offset), 1e-2 * twin.height);
      problem.domain = {{0, aspect * twin.side}, {0, twin.side}};
      problem.bc_value = 0.1 * twin.height / twin.side / twin.side;
      return solved(problem);
    };
    const Result base = solve_twin({1, 1, 0});
    for (const Twin twin : {Twin{1e-3, 1e-6, 0}, {1e3, 1e6, 0}, {1e-3, 1, 0}, {1, 1e3, 0}, {1, 1, 1000}}) {
      INFO(aspect, ":1, side ", twin.side, ", height ", twin.height, ", offset ", twin.offset);
      const Result result = solve_twin(twin);
      const double value = (value_at(result, {0.4 * twin.side, 0.3 * twin.side}) - twin.offset) / twin.height;
      CHECK(std::abs(value - value_at(base, {0.4, 0.3})) <=
            base.error_estimate + result.error_estimate / twin.height);
      CHECK(result.newton_steps <= 2 * base.newton_steps);
    }
  }
}

TEST_CASE("Rough data gets a true estimate") {
  struct Rough {
    const char *pde, *u, *laplacian;
    double eps, tol;
  };
  for (const Rough rough : {
           Rough{"lap = (x > 0.37)", "max(x - 0.37, 0)^2/2", "0", 0, 1e-3},
           {"lap = abs(x - 0.37)", "abs(x - 0.37)^3/6", "0", 0, 1e-5},
           {"lap = 1/r", "r", "0", 0, 1e-3},
           {"lap = 12*max(x + y - 0.9, 0)^2*2 - 96*eps*(x + y > 0.9)", "max(x + y - 0.9, 0)^4",
            "24*max(x + y - 0.9, 0)^2", 1e-2, 1e-6},
       }) {
    Problem problem = typed(rough.pde, rough.u, rough.eps);
    problem.exact = rough.u;
    problem.bc_value = rough.laplacian;
    for (const Basis basis : bases) {
      INFO(label(rough.pde, problem.bc, basis, 2));
      check_exact(problem, settings(rough.tol, basis));
    }
  }
}

}  // namespace
}  // namespace specvmm::testing
