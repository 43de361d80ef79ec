#include "specvmm/evolve.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "manufactured.hpp"
#include "specvmm/errors.hpp"

namespace {

using namespace specvmm;
using std::numbers::pi;
using testing::Manufactured;

/// A nonlinear problem whose boundary data moves, solved by (1 + sin(3t)/2) times a fixed shape.
std::pair<Problem, Evolution> moving(const std::string& equation, Condition condition, int dimension,
                                     double end) {
  Problem problem =
      Manufactured(dimension, testing::ramp, "1 + sin(3*t)/2").problem(equation, condition, 1e-2);
  const std::string rate = Manufactured(dimension, testing::ramp, "1.5*cos(3*t)").u();
  problem.f = problem.f.text() + (equation == "p-laplace" ? " + " : " - ") + rate;
  return {problem, {problem.g, end}};
}

Problem heat(double eps) {
  Problem problem;
  problem.pde = "lap";
  problem.bc_value = 0;
  problem.eps = eps;
  return problem;
}

const std::string mode = "sin(pi*x)*sin(pi*y)";

void check_against_exact(const EvolveResult& result) {
  INFO(result.message);
  REQUIRE(result.status == Status::converged);
  CHECK(result.max_error.value_or(NAN) <= result.error_estimate);
}

TEST_CASE("Each scheme keeps its order on a nonlinear problem with moving boundary data") {
  for (const auto& [scheme, order] :
       {std::pair{Scheme::euler, 1}, {Scheme::crank_nicolson, 2}, {Scheme::esdirk3, 3}}) {
    auto [problem, evolution] = moving("monge-ampere", Condition::laplacian, 2, 0.4);
    Settings settings;
    settings.tol = 1e-11;
    evolution.scheme = scheme;
    std::vector<double> errors;
    for (const double dt : {0.004, 0.002}) {
      evolution.dt = dt;
      const EvolveResult result = evolve(problem, evolution, settings);
      check_against_exact(result);
      CHECK(result.time_steps == std::lround(0.4 / dt));
      errors.push_back(result.max_error.value_or(NAN));
    }
    CHECK(std::log2(errors[0] / errors[1]) == doctest::Approx(order).epsilon(0.04));
  }
}

TEST_CASE("Every condition, basis and dimension meets the tolerance in time and space") {
  testing::for_each_discretisation([](Condition condition, Basis basis, int dimension) {
    INFO(testing::label("monge-ampere", condition, basis, dimension));
    const auto [problem, evolution] =
        moving("monge-ampere", condition, dimension, dimension == 2 ? 0.5 : 0.05);
    Settings settings;
    settings.basis = basis;
    settings.tol = dimension == 2 ? 1e-6 : 1e-4;
    const EvolveResult result = evolve(problem, evolution, settings);
    check_against_exact(result);
    CHECK(result.error_estimate <= settings.tol * (result.max_u - result.min_u));
  });
}

TEST_CASE("Every equation can be evolved") {
  for (const std::string equation : {"pucci-max", "pucci-min", "infinity-laplace", "p-laplace", "typed"}) {
    CAPTURE(equation);
    const auto [problem, evolution] = moving(equation, Condition::laplacian, 2, 0.2);
    check_against_exact(evolve(problem, evolution));
  }
}

TEST_CASE("Fixed steps give the textbook amplification of a mode") {
  const double z = (2 * pi * pi + 4e-2 * std::pow(pi, 4)) * 0.02;
  for (const auto& [scheme, factor] :
       {std::pair{Scheme::euler, 1 / (1 + z)}, {Scheme::crank_nicolson, (2 - z) / (2 + z)}}) {
    const EvolveResult result = evolve(heat(1e-2), {mode, 0.1, scheme, 0.02});
    CHECK(result.max_u == doctest::Approx(std::pow(factor, 5)).epsilon(1e-7));
    CHECK(std::abs(result.max_u - std::exp(-5 * z)) <= result.error_estimate);
  }
}

TEST_CASE("Snapshots and the history follow the exact decay") {
  Evolution evolution{mode, 0.1};
  evolution.times = {0.05, 0, 0.1};
  evolution.history = true;
  evolution.probes = {{0.5, 0.5}};
  const EvolveResult result = evolve(heat(0), evolution);
  REQUIRE(result.snapshots.size() == 3);
  for (const Snapshot& snapshot : result.snapshots) {
    CHECK(std::abs(snapshot.solution({0.5, 0.5}) - std::exp(-2 * pi * pi * snapshot.t)) <=
          result.error_estimate);
  }
  REQUIRE(std::ssize(result.history) == result.time_steps + 1);
  const HistoryRow& row = result.history[result.history.size() / 2];
  CHECK(row.probes[0] == doctest::Approx(std::exp(-2 * pi * pi * row.t)).epsilon(1e-6));
  CHECK(row.l2_norm == doctest::Approx(row.probes[0] / 2).epsilon(1e-6));
}

TEST_CASE("The steady state is the elliptic solution, from data that disagrees with the extra condition") {
  Problem problem;
  problem.equation = "monge-ampere";
  problem.f = "(1 + r^2)*exp(r^2)";
  problem.g = "exp(r^2/2)";
  const Result elliptic = solve(problem);
  for (const Scheme scheme : {Scheme::esdirk3, Scheme::crank_nicolson}) {
    Evolution evolution{problem.g};
    evolution.until_steady = true;
    evolution.scheme = scheme;
    if (scheme != Scheme::esdirk3) evolution.dt = 1e-3;
    const EvolveResult result = evolve(problem, evolution);
    REQUIRE(result.status == Status::converged);
    CHECK(result.is_steady);
    CHECK(result.warnings.empty());
    CHECK(std::abs((*result.solution)({0.5, 0.5}) - (*elliptic.solution)({0.5, 0.5})) < 1e-6);
  }
}

TEST_CASE("Initial data that disagrees with g is reported, and evolves as its sine series does") {
  const EvolveResult result = evolve(heat(0), {1, 0.05});
  REQUIRE(result.warnings.size() == 1);
  CHECK(result.warnings[0].find("disagrees with g") != std::string::npos);
  double line = 0;
  for (int k = 1; k < 20; k += 2)
    line += 4 / (pi * k) * std::sin(k * pi / 2) * std::exp(-0.05 * k * k * pi * pi);
  CHECK(result.status == Status::converged);
  CHECK(std::abs(result.max_u - line * line) <= result.error_estimate);
}

TEST_CASE("A short pulse is not stepped over") {
  Problem problem = heat(0);
  problem.pde = "ut = lap + (2*pi^2 - 2*(t - 0.9)/0.01^2)*exp(-((t - 0.9)/0.01)^2)*" + mode;
  problem.exact = "exp(-((t - 0.9)/0.01)^2)*" + mode;
  Settings settings;
  settings.tol = 1e-4;
  Evolution evolution{0, 1};
  evolution.history = true;
  const EvolveResult result = evolve(problem, evolution, settings);
  check_against_exact(result);
  CHECK(std::ranges::max(result.history, {}, &HistoryRow::max_u).max_u > 0.9);
}

TEST_CASE("A source that is switched on later is followed, and waited for") {
  Problem problem = heat(0);
  problem.pde = "lap + (1 + sign(t - 5))*pi^2*" + mode;
  problem.exact = "(1 - exp(-2*pi^2*(t - 5)))*" + mode;
  check_against_exact(evolve(problem, {0, 5.1}));
  problem.exact = mode;
  const EvolveResult result = evolve(problem, {.until_steady = true});
  CHECK(result.is_steady);
  check_against_exact(result);
}

TEST_CASE("The estimate of a steady state covers the way that is left") {
  Problem problem = heat(0);
  problem.g = "(1 - exp(-t))*x";
  problem.exact = "x";
  check_against_exact(evolve(problem, {.until_steady = true}));
}

TEST_CASE("Moving boundary data does not throw a determinant off its convex branch") {
  Problem problem;
  problem.equation = "monge-ampere";
  problem.eps = 0;
  problem.f = "(1 + sin(3*t)/2)^2*(1 + r^2)*exp(r^2) - 1.5*cos(3*t)*exp(r^2/2)";
  problem.exact = problem.g = "(1 + sin(3*t)/2)*exp(r^2/2)";
  check_against_exact(evolve(problem, {problem.g, 1}));
}

TEST_CASE("Crank-Nicolson starts a determinant from data that disagrees with the extra condition") {
  Problem problem;
  problem.equation = "monge-ampere";
  problem.f = 1;
  SUBCASE("convex") { problem.g = "r^2"; }
  SUBCASE("flat") { problem.g = 0; }
  const EvolveResult result = evolve(problem, {problem.g, 0.2, Scheme::crank_nicolson, 0.01});
  REQUIRE(result.status == Status::converged);
  const double reference = evolve(problem, {problem.g, 0.2}).solution.value()({0.5, 0.5});
  CHECK(std::abs(result.solution.value()({0.5, 0.5}) - reference) <= result.error_estimate);
}

TEST_CASE("A run that is out of time keeps its history") {
  Settings settings;
  settings.max_seconds = 1e-9;
  const EvolveResult result = evolve(heat(0), {.initial = mode, .end_time = 1, .history = true}, settings);
  CHECK(result.status == Status::failed);
  CHECK(result.message.find("max-seconds") != std::string::npos);
  CHECK(result.history.size() == 1);
}

TEST_CASE("A blow-up ends the run with its time, and keeps the earlier snapshots" *
          doctest::test_suite("long")) {
  Problem problem = heat(0);
  problem.pde = "1e-3*lap + u^2";
  Evolution evolution{mode, 2};
  evolution.times = {0.5, 1.5};
  const EvolveResult result = evolve(problem, evolution);
  CHECK(result.status == Status::failed);
  CHECK(result.message.find("blows up") != std::string::npos);
  CHECK(result.time == doctest::Approx(1.02).epsilon(0.01));
  REQUIRE(result.snapshots.size() == 1);
  CHECK(result.snapshots[0].solution({0.5, 0.5}) == doctest::Approx(2).epsilon(0.02));
}

TEST_CASE("An equation that stops being parabolic ends the run") {
  for (const double eps : {0.0, 1e-4}) {
    Problem problem = heat(eps);
    problem.pde = "(0.2 - t)*lap";
    const EvolveResult result = evolve(problem, {mode, 1});
    CHECK(result.status == Status::failed);
    CHECK(result.message.find("parabolic") != std::string::npos);
    CHECK(std::abs(result.time - 0.2) < 0.05);
  }
}

TEST_CASE("An evolution that makes no sense is refused") {
  CHECK_THROWS_AS(evolve(heat(0), {mode}), InvalidInput);
  CHECK_THROWS_AS(evolve(heat(0), {mode, -1}), InvalidInput);
  CHECK_THROWS_AS(evolve(heat(-1), {mode, 1}), InvalidInput);
  CHECK_THROWS_AS(evolve(heat(0), {mode, 1, Scheme::euler}), InvalidInput);
  CHECK_THROWS_AS(evolve(heat(0), {mode, 1, Scheme::esdirk3, {}, {2}}), InvalidInput);
  CHECK_THROWS_AS(evolve(heat(0), {"sqrt(x - 0.5)", 1}), InvalidInput);
}

}  // namespace
