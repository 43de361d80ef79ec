/// Solutions at ε = 0 that are singular on the boundary or inside.
#include "closed_form.hpp"
#include "spectral/grid.hpp"
#include "studies/problems.hpp"

namespace specvmm::testing {
namespace {

TEST_CASE("The limit of test1 is its closed form everywhere") {
  for (const Basis basis : bases) {
    const LimitResult result = limit(test1(), {}, settings(1e-6, basis));
    REQUIRE(result.status == Status::converged);
    std::vector<double> line = spectral::evenly_spaced({0, 1}, 41);
    for (double gap = 1e-2; gap > 1e-11; gap /= 3) line.insert(line.end(), {gap, 1 - gap});
    int uncovered = 0;
    for (const double x : line) {
      for (const double y : line)
        uncovered +=
            std::abs(value_at(result, {x, y}) - test1_solution(x, y)) > result.error_at({x, y}) ? 1 : 0;
    }
    CHECK(uncovered == 0);

    CHECK(result.error_at({0.5, 0}) == result.error_estimate);
    CHECK(result.degree[0] <= 97);
  }
}

TEST_CASE("A point has its own estimate where the error is confined to the boundary") {
  const LimitResult result =
      limit(named("monge-ampere", "2/(2 - r^2)^2", "-sqrt(max(2 - r^2, 0))"), {}, settings(1e-3));
  CHECK(result.error_at({0.5, 0.5}) < result.error_estimate / 10);
  CHECK(std::abs(value_at(result, {0.5, 0.5}) + std::sqrt(1.5)) <= result.error_at({0.5, 0.5}));
  CHECK_THROWS_AS((void)result.error_at({2, 0}), InvalidInput);
}

// The values are from an independent collocation program, converged in the degree.
TEST_CASE("Singular limits in the cube and next to the end of a branch") {
  const LimitResult cube = limit(named("monge-ampere", 1, 0, 1e-3, 3), {}, settings(1e-4));
  CHECK(cube.status == Status::converged);
  CHECK(std::abs(value_at(cube, {0.5, 0.5, 0.5}) + 0.2450469) <= cube.error_at({0.5, 0.5, 0.5}));
  const LimitResult steep = limit(gauss(2.19), {}, settings());
  CHECK(steep.status == Status::converged);
  CHECK(std::abs(value_at(steep, {0, 0}) + 1.05891816) <= 3e-8);
}

TEST_CASE("At eps = 0 the branch of gauss ends, and its end lies between a solution and none") {
  Problem problem = gauss(1);
  problem.eps = 0;
  FoldSearch search{"K"};
  search.branch = true;
  const FoldResult end = fold(problem, search, settings(1e-4));
  REQUIRE(end.status == Status::converged);
  CHECK(end.branch.size() > 20);
  const double critical = end.critical.value_or(0);
  CHECK(std::abs(critical - 2.1997) < 1e-4);
  const Result before = solved(with(problem, "K", critical - end.error_estimate));
  CHECK(before.solution.value().gradient({0.15, 0.57})[1] > 30);
  const Result beyond = solve(with(problem, "K", 2.21), settings());
  CHECK(beyond.status == Status::no_solution);
  CHECK(beyond.message.find("ends at K = 2.") != std::string::npos);
}

TEST_CASE("Only the singular end of an axis is graded, in a solve and in an evolution") {
  Problem problem = typed("lap = -0.25*(1 - x)^-1.5", "sqrt(1 - x) + y", 0);
  problem.exact = problem.g;
  const Result steady = solved(problem, settings(1e-3));
  CHECK(steady.max_error.value_or(1) <= steady.error_estimate);
  CHECK(steady.degree[0] <= 97);
  const std::string wedge = "r^0.8*cos(0.8*atan2(y, x))";
  const EvolveResult flow = evolve(typed("lap", wedge, 0), {wedge, 0.01}, settings(1e-5));
  CHECK(flow.status == Status::converged);
  CHECK(std::abs(value_at(flow, {1e-5, 1e-5}) - std::pow(2e-10, 0.4) * std::cos(0.2 * std::numbers::pi)) <=
        flow.error_estimate);
}

TEST_CASE("An axis is focused on a singularity inside it" * doctest::test_suite("long")) {
  Problem problem = typed("lap = 0.75*abs(x - 0.3)^-0.5", "abs(x - 0.3)^1.5", 0);
  problem.exact = problem.g;
  const Result result = solved(problem, settings(1e-4));
  CHECK(std::abs(value_at(result, {0.3, 0.5})) <= result.error_estimate);
  CHECK(result.max_error.value_or(1) <= result.error_estimate);
}

}  // namespace
}  // namespace specvmm::testing
