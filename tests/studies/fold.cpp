#include "specvmm/fold.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "specvmm/errors.hpp"

namespace {

using namespace specvmm;

Problem gauss(double k, double eps) {
  Problem problem;
  problem.equation = "gauss";
  problem.g = "r^2 - 1";
  problem.domain = {{-0.57, 0.57}, {-0.57, 0.57}};
  problem.parameters = {{"K", k}};
  problem.eps = eps;
  return problem;
}

Problem bratu(double lambda) {
  Problem problem;
  problem.pde = "lap + lambda*exp(u)";
  problem.parameters = {{"lambda", lambda}};
  problem.eps = 0;
  return problem;
}

/// The published fold of the Bratu problem on the unit square, and that of Gauss curvature at eps = 1e-3 from
/// independent collocation and finite element computations.
constexpr double bratu_fold = 6.808124423;
constexpr double gauss_fold = 2.10762315;

void check_fold(const FoldResult& result, double expected, double uncertainty) {
  INFO(result.message);
  REQUIRE(result.status == Status::converged);
  const double critical = result.critical.value_or(NAN);
  CHECK(std::abs(critical - expected) <= result.error_estimate + uncertainty);
  CHECK(result.error_estimate <= 1e-6 * std::abs(critical));
}

TEST_CASE("The fold is found from either side of it, near or far") {
  for (const double k : {0.0, 0.01, 1.0, 2.1, 2.1076, 2.2, 50.0}) {
    CAPTURE(k);
    check_fold(fold(gauss(k, 1e-3), {"K"}), gauss_fold, 2e-8);
  }
  for (const double lambda : {0.0, 1.0, 7.0, 1000.0}) {
    CAPTURE(lambda);
    check_fold(fold(bratu(lambda), {"lambda"}), bratu_fold, 2e-9);
  }
}

TEST_CASE("A fold in the box's size or in g follows from scaling the Bratu problem") {
  Problem problem = bratu(2);
  problem.parameters.insert({"L", 1});
  problem.domain = {{0, "L"}, {0, "L"}};
  check_fold(fold(problem, {"L"}), std::sqrt(bratu_fold / 2), 1e-9);

  problem = bratu(2);
  problem.parameters.insert({"c", 0.1});
  problem.g = "c";
  check_fold(fold(problem, {"c"}), std::log(bratu_fold / 2), 1e-9);
  problem.parameters.at("c") = -1;
  check_fold(fold(problem, {"c"}), std::log(bratu_fold / 2), 1e-9);
}

TEST_CASE("The Bratu problem in the unit cube folds at 9.9001") {
  Problem problem = bratu(5);
  problem.domain.emplace_back();
  Settings settings;
  settings.tol = 1e-4;
  const FoldResult result = fold(problem, {"lambda"}, settings);
  CHECK(result.status == Status::converged);
  CHECK(result.critical.value_or(NAN) == doctest::Approx(9.9001).epsilon(2e-5));
}

TEST_CASE("A fold in eps is found from above and from below") {
  Problem problem;
  problem.equation = "monge-ampere";
  problem.f = "x^2 - y^2";
  for (const double eps : {2e-2, 1e-3, 1.0}) {
    problem.eps = eps;
    const FoldResult result = fold(problem, {"eps"});
    check_fold(result, 0.0125933, 2e-7);
    CHECK(result.eps == result.critical);
  }
}

TEST_CASE("A hairpin in eps is where the fold in K takes the value of K") {
  for (const double k : {2.1, 2.094}) {
    const FoldResult in_eps = fold(gauss(k, 1e-3), {"eps"});
    REQUIRE(in_eps.status == Status::converged);
    check_fold(fold(gauss(2, in_eps.eps), {"K"}), k, 1e-7);
  }
}

TEST_CASE("An S-shaped branch is not stepped across") {
  Problem problem = bratu(1);
  problem.pde = "lap + lambda*exp(u/(1 + 0.2*u))";
  const FoldResult ignition = fold(problem, {"lambda"});
  problem.parameters.at("lambda") = 30;
  const FoldResult extinction = fold(problem, {"lambda"});
  REQUIRE(extinction.status == Status::converged);
  CHECK(extinction.critical.value_or(NAN) < ignition.critical.value_or(NAN) - 1);
  CHECK(extinction.max_u > 3 * ignition.max_u);
}

TEST_CASE("A fixed degree is kept, with an estimate that holds") {
  for (const int degree : {10, 16, 30}) {
    Settings settings;
    settings.degree = {degree};
    const FoldResult result = fold(gauss(2, 1e-3), {"K"}, settings);
    REQUIRE(result.status == Status::converged);
    CHECK(result.degree == std::vector{degree, degree});
    CHECK(std::abs(result.critical.value_or(NAN) - gauss_fold) <= result.error_estimate + 2e-8);
  }
}

TEST_CASE("The branch lies on both sides of the turn, and its near side is what solve finds") {
  const FoldResult result = fold(bratu(1), {"lambda", {}, true});
  const auto& branch = result.branch;
  REQUIRE(branch.size() > 40);
  CHECK(std::ranges::is_sorted(branch, {}, &BranchPoint::max_u));
  CHECK(std::ranges::max(branch, {}, &BranchPoint::parameter).arclength == 0);
  CHECK(branch.front().parameter < 1);
  CHECK(branch.back().parameter < 3);
  const BranchPoint& point = branch[10];
  CHECK(solve(bratu(point.parameter)).max_u == doctest::Approx(point.max_u).epsilon(1e-5));

  Settings from_far_side;
  from_far_side.guess = branch.back().solution;
  const Problem problem = bratu(branch.back().parameter);
  CHECK(solve(problem, from_far_side).max_u == doctest::Approx(solve(problem).max_u).epsilon(1e-6));
}

TEST_CASE("Without a fold in range, the message says how far the branch runs") {
  const FoldResult limited = fold(bratu(1), {"lambda", Bounds{0.5, 6}});
  CHECK(limited.status == Status::failed);
  CHECK_FALSE(limited.critical);
  CHECK(limited.message.find("to 6, the end of the range") != std::string::npos);

  Problem linear = bratu(1);
  linear.pde = "lap = lambda";
  CHECK(fold(linear, {"lambda"}).message.find("to -10000, the end of the range") != std::string::npos);
}

TEST_CASE("A guess saves work and leaves the answer as it is") {
  Settings warm;
  warm.guess = solve(gauss(2.09, 1e-3)).solution;
  const Result cold = solve(gauss(2.1, 1e-3));
  const Result result = solve(gauss(2.1, 1e-3), warm);
  CHECK(result.newton_steps < cold.newton_steps / 2);
  CHECK(std::abs(result.min_u - cold.min_u) <= result.error_estimate + cold.error_estimate);

  warm.guess = fold(gauss(2, 1.2e-3), {"K"}).solution;
  check_fold(fold(gauss(2, 1e-3), {"K"}, warm), gauss_fold, 2e-8);
}

TEST_CASE("A search that makes no sense is refused") {
  CHECK_THROWS_WITH_AS(fold(bratu(1), {"lamda"}), doctest::Contains("Did you mean 'lambda'"), InvalidInput);
  CHECK_THROWS_AS(fold(bratu(1), {"eps"}), InvalidInput);
  CHECK_THROWS_AS(fold(bratu(1), {"lambda", Bounds{2, 1}}), InvalidInput);
  CHECK_THROWS_AS(fold(gauss(1, 1e-3), {"eps", Bounds{-1, 1}}), InvalidInput);
}

}  // namespace
