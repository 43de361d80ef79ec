#include "closed_form.hpp"
#include "studies/problems.hpp"

namespace specvmm::testing {
namespace {

/// With so much time that the machine's speed decides nothing.
Settings unhurried(double tol) {
  Settings chosen = settings(tol);
  chosen.max_seconds = 1e6;
  return chosen;
}

LimitResult limit_of(const Problem& problem, double tol, const LimitRequest& request = {}) {
  LimitResult result = limit(problem, request, unhurried(tol));
  INFO(result.message);
  CHECK(result.status == Status::converged);
  return result;
}

Problem solved_by_g(Problem problem) {
  problem.exact = problem.g;
  return problem;
}

TEST_CASE("A smooth limit is found at eps = 0, to rounding") {
  for (const Problem& problem : {test2(), named("monge-ampere", "4/(4 - r^2)^2", "sqrt(4 - r^2)", -1e-3),
                                 named("monge-ampere", "(1 + r^2)*exp(1.5*r^2)", "exp(r^2/2)", 1e-3, 3),
                                 typed("lap + u^2/9 = 2*exp(x + y) + exp(2*x + 2*y)/9", "exp(x + y)")}) {
    INFO(problem.g.text());
    const LimitResult result = limit_of(solved_by_g(problem), 1e-6);
    CHECK(result.eps == 0);
    CHECK(result.max_error.value_or(NAN) <= result.error_estimate);
    CHECK(result.error_estimate < 1e-11);
    CHECK(result.warnings.empty());
  }
}

TEST_CASE("The sign of eps picks the convex or the concave limit of a problem with no classical solution") {
  for (const double sign : {1.0, -1.0}) {
    const LimitResult result = limit_of(test1(sign * 1e-3), 1e-2);
    CHECK(std::abs(value_at(result, {0.5, 0.5}) - sign * test1_solution(0.5, 0.5)) <= result.error_estimate);
    CHECK(sign * result.min_eigenvalue > 0);
    CHECK(sign * result.max_eigenvalue > 0);
    CHECK(result.warnings.empty());
  }
}

TEST_CASE("The limit of the infinity Laplacian is Aronsson's function") {
  const Problem problem = solved_by_g(named("infinity-laplace", 0, "x^(4/3) - y^(4/3)"));
  const LimitResult result = limit_of(problem, 1e-2);
  CHECK(result.max_error.value_or(NAN) <= result.error_estimate);
}

TEST_CASE("A constant limit needs no descent, whose layers would be all there is to resolve") {
  const LimitResult result = limit_of(with(named("p-laplace", 0, 0), "p", 1.5), 1e-6);
  CHECK(result.error_estimate == 0);
  CHECK(result.newton_steps < 20);
}

TEST_CASE("A fold's limit is the fold of the second-order equation") {
  const LimitRequest request{FoldSearch{"a"}};
  const LimitResult bratu = limit_of(with(typed("lap + a*exp(u)"), "a", 1), 1e-6, request);
  CHECK(bratu.critical_parameter == "a");
  CHECK(std::abs(bratu.critical.value_or(NAN) - 6.808124423) <= bratu.error_estimate + 1e-9);
}

// K*(ε) is 2.1966 at ε = 1e-7 in independent computations, and extrapolates to 2.200.
TEST_CASE("The greatest Gauss curvature is extrapolated") {
  const LimitResult result = limit_of(gauss(2.1), 2e-2, {FoldSearch{"K"}});
  CHECK(std::abs(result.critical.value_or(NAN) - 2.2) <= result.error_estimate);
}

// A layer of width √ε changes Δu by O(1), so u by ε, ∇u by √ε and D²u by 1: the rates are 1, 3/4 and 1/4.
TEST_CASE("The history shows the rates of a boundary layer") {
  const LimitResult result = limit_of(solved_by_g(test2()), 1e-6, {.history = true});
  REQUIRE(result.history.size() >= 5);
  CHECK(result.history.back().eps == 0);
  CHECK(result.history.back().norms.max < 1e-11);
  CHECK(std::isnan(result.history.front().rates.max));
  const LimitRow& row = result.history[result.history.size() - 2];
  CHECK(std::abs(row.rates.max - 1) < 0.05);
  CHECK(std::abs(row.rates.l2 - 1) < 0.05);
  CHECK(std::abs(row.rates.h1 - 0.75) < 0.05);
  CHECK(std::abs(row.rates.h2 - 0.25) < 0.05);
}

TEST_CASE("A limit warns when it is not on the branch that was asked for") {
  const LimitResult result = limit(named("monge-ampere", -1, "x*y"), {}, unhurried(1e-2));
  CHECK(warns(result, "not convex"));
}

TEST_CASE("A limit refuses a fixed degree, and a fold in eps") {
  CHECK_THROWS_AS(limit(test1(), {}, settings(1e-6, Basis::legendre, {16})), InvalidInput);
  CHECK_THROWS_AS(limit(test1(), {FoldSearch{"eps"}}), InvalidInput);
}

// Fast diagonalisation alone takes about 4300 iterations.
TEST_CASE("Coefficients that vary widely switch the preconditioner to differences") {
  CHECK(solved(typed("exp(12*x*y)*lap = 1", 0, 0), unhurried(1e-8)).linear_iterations < 1500);
}

}  // namespace
}  // namespace specvmm::testing
