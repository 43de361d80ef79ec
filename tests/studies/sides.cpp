/// Conditions on sides, periodic axes, and one dimension.
#include <numbers>

#include "sided.hpp"
#include "studies/problems.hpp"

namespace specvmm::testing {
namespace {

Problem with_sides(const std::string& pde, int dimension, std::vector<std::string> sides, double eps = 0) {
  Problem problem = typed(pde, 0, eps);
  problem.domain.resize(dimension);
  problem.side = std::move(sides);
  return problem;
}

void check_within(const Result& result, double error) {
  INFO(result.message);
  CHECK(result.status == Status::converged);
  CHECK(std::abs(error) <= result.error_estimate);
}

TEST_CASE("Every kind of side has its manufactured solution in each dimension") {
  for (const SideKind kind : side_kinds) {
    for (const int dimension : {1, 2, 3}) {
      for (const double eps : {0.0, 1e-2}) {
        const Sided sides = sided(kind, dimension, eps);
        INFO(sides.label());
        const Basis basis = bases[(dimension + (eps == 0 ? 0 : 1)) % 2];
        const Result result = solve(sides.problem(), settings(dimension == 3 ? 1e-4 : 1e-8, basis));
        check_within(result, result.max_error.value_or(NAN));
      }
    }
  }
}

TEST_CASE("Conditions may depend on time") {
  for (const SideKind kind : side_kinds) {
    Sided sides = sided(kind, kind == SideKind::robin ? 2 : 1, 0);
    sides.is_timed = true;
    INFO(sides.label());
    const Result result = evolve(sides.problem(), {"w", 0.5}, settings(1e-4));
    check_within(result, result.max_error.value_or(NAN));
  }
}

TEST_CASE("A divergence works on a periodic axis of even degree, small or large") {
  for (const auto& [dimension, degree] : {std::pair{1, 32}, {2, 32}, {1, 320}}) {
    Sided sides = sided(SideKind::periodic, dimension, 0);
    sides.term = axis_terms[1];
    sides.reaction = 1e-3;
    const Result result = solve(sides.problem(), settings(1e-6, Basis::legendre, {degree}));
    check_within(result, result.max_error.value_or(NAN));
  }
}

TEST_CASE("In one dimension a layered conductor and a radial equation converge to rounding") {
  Problem layers = with_sides("div(if(x < 0.3, 1, 50)*grad(u))", 1, {"xmin: un = -1"});
  layers.exact = layers.g = "if(x < 0.3, x, 0.3 + (x - 0.3)/50)";
  Problem ball = with_sides("uxx + 2*ux/x + u", 1, {"xmin: un = 0", "xmax: u = sin(1)"});
  ball.exact = "sin(x)/x";
  for (const Problem& problem : {layers, ball}) {
    const Result result = solve(problem, settings(1e-9));
    check_within(result, result.max_error.value_or(NAN));
  }
}

TEST_CASE("An obstacle that reaches through beside a node in contact is not missed") {
  Problem problem = with(with_sides("uxx", 1, {"xmax: un = -2*a"}), "a", 0.00155);
  problem.obstacle = "-(x - 0.501)^2";
  problem.exact = problem.g = "if(abs(x - 0.501) < a, -(x - 0.501)^2, a^2 - 2*a*abs(x - 0.501))";
  const Result result = solve(problem, settings(3e-3));
  check_within(result, result.max_error.value_or(NAN));
}

TEST_CASE("A level far above the variation is solved for, and its fold is found") {
  const Result plate = solve(with_sides("uxx = -1", 1, {"all: un + 1e-5*u = 0"}), settings());
  check_within(plate, value_at(plate, {0.5}) - 50000.125);
  const FoldResult turn =
      fold(with(with_sides("lap - u + a*exp(u)", 2, {"all: un = 0"}), "a", 0.1), {"a"}, settings());
  check_within(turn, turn.critical.value_or(NAN) - std::exp(-1));
}

TEST_CASE("The estimate allows for a front whose place is all but free") {
  Problem problem = with_sides("0.01*uxx - u*ux", 1, {});
  problem.domain = {{-1, 1}};
  problem.g = "-x";
  const Result result = solve(problem, settings(1e-9));
  CHECK(std::abs(value_at(result, {0})) <= result.error_estimate);
}

TEST_CASE("A thin layer at an outflow is resolved") {
  const Result result = solve(with_sides("1e-4*uxx - ux + 1", 1, {"xmax: un = 0"}), settings());
  check_within(result, value_at(result, {1}) - (1 - 1e-4));
}

TEST_CASE("A condition may change its kind along a side") {
  Problem problem = with_sides("lap", 2, {"ymin: if(x < 0.5, u - x, un + x) = 0"});
  problem.exact = problem.g = "x + x*y";
  const Result result = solve(problem, settings(1e-4));
  check_within(result, result.max_error.value_or(NAN));
}

TEST_CASE("A quarter of gauss is the whole, under every extra condition and at its fold") {
  Problem quarter = gauss(2);
  quarter.domain.assign(2, {0, 0.57});
  quarter.side = {"xmin, ymin: un = 0"};
  for (const Condition condition :
       {Condition::laplacian, Condition::moment, Condition::flux, Condition::neumann}) {
    const auto posed = [&](Problem problem) {
      problem = with(with(problem, condition), "K", 0.5);
      if (condition == Condition::neumann) problem.bc_value = 1.14;
      return solved(problem, settings(1e-5));
    };
    const Result part = posed(quarter);
    check_within(part, value_at(part, {0, 0.2}) - value_at(posed(gauss(2)), {0, 0.2}));
  }
  const FoldResult turn = fold(quarter, {"K"}, settings());
  check_within(turn,
               turn.critical.value_or(NAN) - fold(gauss(2), {"K"}, settings(1e-9)).critical.value_or(NAN));
  const LimitResult moment = limit(with(quarter, "K", 2.1), {}, settings(1e-5));
  check_within(moment, value_at(moment, {0, 0}) + 1.02150116);
}

TEST_CASE("A free constant gives mean zero, and an imbalance that is not zero leaves no solution") {
  Problem problem = with_sides("lap = cos(pi*x) + c", 2, {"all: un = 0"});
  problem.exact = "-cos(pi*x)/pi^2";
  const Result balanced = solve(with(problem, "c", 0), settings());
  check_within(balanced, balanced.max_error.value_or(NAN));
  CHECK(std::abs(balanced.imbalance.value_or(NAN)) < 1e-9);
  for (const Result& result : {solve(with(problem, "c", 0.01), settings()),
                               Result(limit(with(problem, "c", 0.01), {}, settings()))}) {
    CHECK(result.status == Status::no_solution);
    CHECK(result.imbalance.value_or(NAN) == doctest::Approx(-0.01));
    CHECK(result.max_error.value_or(NAN) < 1e-7);
  }
  CHECK(!solved(typed("lap = 1")).imbalance);
}

TEST_CASE("A constant solution is converged, steady or not") {
  const Result steady = solve(with_sides("lap = u^3 + u - 2", 2, {"all: un = 0"}), settings());
  check_within(steady, value_at(steady, {0.3, 0.3}) - 1);
  const Result logistic = evolve(with_sides("uxx + u*(1 - u)", 1, {"all: un = 0"}), {0.1, 2}, settings(1e-3));
  check_within(logistic, value_at(logistic, {0.3}) - 1 / (1 + 9 * std::exp(-2)));
}

TEST_CASE("An inflow that rises with u makes it grow, and long steps do not hide that") {
  // The mode cosh(k x), where k tanh k = 2.
  constexpr double k = 2.0653381389747048;
  const Result result = evolve(with_sides("uxx", 1, {"xmin: un = 0", "xmax: un = 2*u"}),
                               {fmt::format("1e-6*cosh({}*x)", k), 4}, settings(1e-3));
  check_within(result, value_at(result, {0}) - 1e-6 * std::exp(4 * k * k));
}

TEST_CASE("In one dimension: Bratu's fold, a layer of eps, and the built-in equations") {
  const FoldResult turn = fold(with(with_sides("uxx + a*exp(u)", 1, {}), "a", 1), {"a"}, settings(1e-10));
  check_within(turn, turn.critical.value_or(NAN) - 3.5138307191251603);
  Problem beam = with_sides("uxx = -1", 1, {}, 1e-6);
  beam.bc_value = 0;
  const Result layer = solve(beam, settings(1e-9));
  check_within(layer, value_at(layer, {0.5}) - (0.125 - 1e-6));
  const Result arc = solve(with(named("gauss", 0, 0, 0, 1), "K", 1), settings(1e-9));
  check_within(arc, value_at(arc, {0.5}) - (std::sqrt(0.75) - 1));
}

TEST_CASE("Option prices from kinked payoffs") {
  Problem put = with_sides("0.02*x^2*uxx + 0.05*x*ux - 0.05*u", 1, {"xmin: free"});
  put.domain = {{0, 400}};
  const Result european = evolve(put, {"max(100 - x, 0)", 1}, settings(1e-6));
  check_within(european, value_at(european, {100}) - 5.573526022);
  put.obstacle = "max(100 - x, 0)";
  const Result american = evolve(put, {*put.obstacle, 1}, settings(1e-4));
  check_within(american, value_at(american, {100}) - 6.09037);  // from binomial trees
}

TEST_CASE("Initial data with an infinite slope keeps its shape under Merton's equation") {
  Problem problem = with(with_sides("0.23*x*ux - ux^2/(450*uxx)", 1, {}), "rho", 0.7 * (0.23 + 1 / 135.0));
  problem.exact = problem.g = "exp(rho*t)*x^0.7";
  const Result result = evolve(problem, {"x^0.7", 2}, settings(1e-3));
  check_within(result, result.max_error.value_or(NAN));
}

TEST_CASE("Sides that cannot hold are refused with their cause") {
  const auto refusal = [](const std::string& pde, const std::string& side, const std::string& periodic = "") {
    Problem problem = with_sides(pde, 2, side.empty() ? std::vector<std::string>() : std::vector{side});
    problem.periodic = periodic;
    try {
      solve(problem, settings(1e-3));
    } catch (const InvalidInput& error) {
      return std::string(error.what());
    }
    return std::string();
  };
  for (const auto& refused : std::vector<std::pair<std::string, std::string>>{
           {refusal("lap = 1", "left: un = 0"), "unknown side 'left'"},
           {refusal("lap = 1", "zmin: un = 0"), "unknown side 'zmin'"},
           {refusal("lap = 1", "un = 0"), "names no side"},
           {refusal("lap = 1", "xmin: un = 0", "x"), "periodic axis"},
           {refusal("lap = 1", "", "z"), "not an axis"},
           {refusal("lap = x", "", "x"), "not periodic in x"},
           {refusal("lap = 1", "ymin: un = x", "x"), "not periodic in x"},
           {refusal("lap = 1", "xmin: y = 1"), "neither u nor its gradient"},
           {refusal("lap = 1", "xmin: uy = 0"), "across that side"},
           {refusal("lap = 1", "xmin: uxx = 0"), "second derivative"},
           {refusal("lap = un", "xmin: un = 0"), "'un' cannot be used"},
           {refusal("lap = 1", "xmin: u = 1"), "jumps"},
           {refusal("lap = 1", "xmin: free"), "diffuses across"},
           {refusal("uyy - ux = 1", "xmin: un = 0"), "needs the value of u"},
           {refusal("uyy - ux = 1", "xmin: free"), "flows into"}}) {
    INFO(refused.first);
    CHECK(refused.first.find(refused.second) != std::string::npos);
  }
}

}  // namespace
}  // namespace specvmm::testing
