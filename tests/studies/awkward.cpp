/// Problems that a solver can get wrong without noticing, or give up on too soon.
#include <doctest/doctest.h>

#include <cmath>

#include "specvmm/solve.hpp"

namespace {

using namespace specvmm;

Result solve_typed(const std::string& pde, double eps, double tol) {
  Problem problem;
  problem.pde = pde;
  problem.eps = eps;
  Settings settings;
  settings.tol = tol;
  return solve(problem, settings);
}

TEST_CASE("A narrow feature in a coefficient is seen, as it is in a source") {
  const std::string dip = "(1 - 0.9*exp(-((x - 0.43)/0.008)^2))";
  const Result as_source = solve_typed("lap = 1/" + dip, 0, 1e-3);
  const Result as_coefficient = solve_typed(dip + "*lap = 1", 0, 1e-3);
  CHECK(as_source.min_u < -0.08);  // -0.0737 without the dip
  CHECK(std::abs(as_coefficient.min_u - as_source.min_u) <=
        as_coefficient.error_estimate + as_source.error_estimate);
}

TEST_CASE("A load that is defined on one side of flat data is started from that side") {
  const Result result = solve_typed("det = sqrt(abs(u))", 1e-3, 1e-4);
  const Result one_sided = solve_typed("det = sqrt(-u)", 1e-3, 1e-4);
  REQUIRE(one_sided.status == Status::converged);
  CHECK(one_sided.min_u == doctest::Approx(result.min_u).epsilon(1e-5));
}

TEST_CASE("The p-Laplacian is solved for p near 1, and from flat data") {
  Problem problem;
  problem.equation = "p-laplace";
  problem.parameters = {{"p", 1.5}};
  const Result flat = solve(problem);
  REQUIRE(flat.solution);
  CHECK(flat.error_estimate + flat.max_u - flat.min_u < 1e-11);

  problem.parameters = {{"p", 1.1}};
  problem.f = 4;
  CHECK(solve(problem).status == Status::converged);
}

TEST_CASE("Where F is not defined, the message says so") {
  CHECK(solve_typed("sqrt(det) = 1", 1e-3, 1e-6).message.find("not finite") != std::string::npos);
}

TEST_CASE("A jump of g along a side is named, and the answer is unresolved" * doctest::test_suite("long")) {
  Problem problem;
  problem.pde = "lap";
  problem.g = "(x > 0.3)*x*(1 - x)";
  problem.eps = 0;
  const Result result = solve(problem);
  CHECK(result.status == Status::unresolved);
  CHECK(result.error_estimate > 0.1);
  REQUIRE(result.warnings.size() == 1);
  CHECK(result.warnings[0].find("g jumps at (0.3, ") != std::string::npos);
}

}  // namespace
