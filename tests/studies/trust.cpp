/// Problems on which comparing degrees or steps is not enough.
#include <numbers>

#include "studies/problems.hpp"

namespace specvmm::testing {
namespace {

constexpr double pi = std::numbers::pi;
constexpr const char* lowest_mode = "sin(pi*x)*sin(pi*y)";

void check_covers(const Result& result, const std::vector<double>& point, double truth) {
  INFO(result.message);
  CHECK(std::isfinite(result.error_estimate));
  CHECK(std::abs(value_at(result, point) - truth) <= result.error_estimate);
}

TEST_CASE("A small start grows to the steady state of its own sign") {
  const EvolveResult result =
      evolve(typed("lap + 25*u - u^3", 0, 0), {std::string("1e-4*") + lowest_mode, 100}, settings(1e-3));
  CHECK(result.status == Status::converged);
  CHECK(value_at(result, {0.5, 0.5}) == doctest::Approx(2.9857).epsilon(1e-4));
}

TEST_CASE("The estimate follows exponential growth") {
  const EvolveResult result = evolve(typed("lap + 25*u", 0, 0), {lowest_mode, 5}, settings(1e-2));
  CHECK(result.status == Status::converged);
  check_covers(result, {0.5, 0.5}, std::exp(5 * (25 - 2 * pi * pi)));
}

TEST_CASE("A short pulse is not stepped over, even from rest") {
  const double rate = 0.02 * pi * pi;
  for (const double half : {2e-2, 4e-4, 1e-7}) {
    const Problem problem =
        typed(fmt::format("0.01*lap + (abs(t - 0.777) < {0})/{0}*{1}", half, lowest_mode), 0, 0);
    const EvolveResult result = evolve(problem, {0, 1}, settings(1e-4));
    CHECK(result.status == Status::converged);
    check_covers(result, {0.5, 0.5}, 2 * std::sinh(rate * half) / (rate * half) * std::exp(-rate * 0.223));
  }
}

TEST_CASE("Fixed steps that alias periodic data are not believed") {
  Evolution evolution{0, 1};
  evolution.dt = 0.1;
  evolution.scheme = Scheme::euler;
  const EvolveResult result =
      evolve(typed(std::string("lap + sin(20*pi*t)*") + lowest_mode, 0, 0), evolution, settings());
  const double decay = 2 * pi * pi;
  CHECK(result.status == Status::unresolved);
  check_covers(result, {0.5, 0.5}, 20 * pi * (std::exp(-decay) - 1) / (decay * decay + 400 * pi * pi));
}

TEST_CASE("A source of zero mean is resolved or covered, however narrow") {
  for (const double width : {2e-2, 1e-4, 1e-8}) {
    Problem problem = with(typed("lap = 0.012/w^2*(s - 1)*exp(-s)", "x", 0), "w", width);
    problem.parameters.emplace("s", "((x - 0.165)^2 + (y - 0.44)^2)/w^2");
    const Result result = solve(problem, settings(1e-4));
    CHECK((result.status == Status::converged) == (width > 1e-2));
    check_covers(result, {0.165, 0.44}, 0.168);
  }
}

TEST_CASE("A narrow feature in a coefficient or in g is not missed") {
  const Result disc =
      solve(typed("if(hypot(x - 0.59, y - 0.41) < 1e-3, 1e-5, 1)*lap = 4", "r^2", 0), settings(1e-3));
  CHECK(disc.status == Status::unresolved);
  CHECK(disc.error_estimate > 0.5);  // the mass 4e5 · π · 1e-6 lowers u by over 1 there
  const Result spike = solve(typed("lap", "x + exp(-((x - 0.37)/1e-6)^2)", 0), settings(1e-3));
  CHECK(spike.status == Status::unresolved);
  check_covers(spike, {0.37, 0}, 1.37);
}

TEST_CASE("A narrow feature in a density is not missed") {
  Transport densities;
  densities.source.formula = "1 + 50*exp(-((x - 0.37)/1e-4)^2)";
  const TransportResult result = transport(densities, settings());
  const double mass = 50e-4 * std::sqrt(pi);
  CHECK(result.status == Status::unresolved);
  REQUIRE(result.solution);
  CHECK(std::abs(result.solution->gradient({0.371, 0.5})[0] - (0.371 + mass) / (1 + mass)) <=
        result.error_estimate);
}

TEST_CASE("An S-shaped branch is followed past its turns, and a scan's rows do not depend on their order") {
  const Problem problem = with(typed("lap + L*exp(u/(1 + 0.2*u))", 0, 0), "L", 10);
  CHECK(value_at(solved(problem), {0.5, 0.5}) > 10);
  ScanRequest request;
  request.names = {"L"};
  request.points = {{50}, {9}};
  const std::vector<ScanRow> rows = scan(problem, request, settings());
  CHECK(value_at(rows[1], {0.5, 0.5}) ==
        doctest::Approx(value_at(solved(with(problem, "L", 9)), {0.5, 0.5})));
}

TEST_CASE("eps_effect is about the distance to the solution without eps") {
  for (const double eps : {1e-2, 1e-3, 1e-4}) {
    const Result result = solved(typed("lap = -1", 0, eps));
    const double moved = std::abs(value_at(result, {0.5, 0.5}) - 0.0736713533);
    CHECK(result.eps_effect.value_or(0) > moved / 2);
    CHECK(result.eps_effect.value_or(0) < moved * 2);
  }
  CHECK(!solved(typed("lap = -1", 0, 0)).eps_effect);
  CHECK(fold(gauss(1), {"K"}, settings()).eps_effect.value_or(0) > 0.01);
}

TEST_CASE("Messages name the cause") {
  CHECK(solve(typed("lap = u^4.5"), settings()).message.find("power of u, which is negative") !=
        std::string::npos);
  const Result jump = solve(typed("lap = sqrt(u - 5)", "if(x < 1e-9, 1, 0)"), settings());
  CHECK(jump.status == Status::failed);
  CHECK(jump.message.find("g jumps at") != std::string::npos);
  Problem problem = typed("lap", "x");
  problem.exact = "y";
  CHECK(warns(solved(problem), "The exact solution disagrees with g"));
}

}  // namespace
}  // namespace specvmm::testing
