#include <stdexcept>

#include "studies/problems.hpp"

namespace specvmm::testing {
namespace {

/// The option that solve() blames.
std::string refused(const Problem& problem, const Settings& chosen = settings()) {
  try {
    solve(problem, chosen);
  } catch (const InvalidInput& error) {
    return error.option();
  }
  return "nothing";
}

// The turning points come from independent collocation and finite element computations.
TEST_CASE("Past a turn there is no solution, and the turn is reported") {
  const auto check_turn = [](const Problem& problem, const std::string& name, double at, double uncertainty) {
    const Result result = solve(problem, settings());
    CHECK(result.status == Status::no_solution);
    CHECK_FALSE(result.solution);
    CHECK(result.critical_parameter == name);
    CHECK(std::abs(result.critical.value_or(NAN) - at) <= result.error_estimate + uncertainty);
    CHECK(result.error_estimate < 1e-3 * at);
  };
  check_turn(gauss(2.2), "K", 2.10762315, 2e-8);
  check_turn(named("monge-ampere", "x^2 - y^2"), "eps", 0.0125933, 2e-7);
}

TEST_CASE("A condition that cannot hold with the data is explained") {
  const Result flux = solve(with(test1(), Condition::flux), settings());
  CHECK(flux.status == Status::no_solution);
  CHECK(flux.message.find("flux condition cannot hold") != std::string::npos);
  const Problem kinked = with(typed("lap = 1", "x", 1e-2), Condition::neumann);
  CHECK(warns(solve(kinked, settings(1e-2)), "neumann condition cannot hold"));
  CHECK(solved(Manufactured(2).problem("monge-ampere", Condition::neumann, 1e-2)).warnings.empty());
}

TEST_CASE("An equation that is not elliptic at its solution gets a warning") {
  CHECK(warns(solved(named("monge-ampere", "x^2 - y^2", 0, 2e-2)), "not elliptic"));
  CHECK(solved(test2()).warnings.empty());
}

// The centre value comes from an independent collocation computation, good to 5e-5.
TEST_CASE("The elliptic form takes over where the plain determinant cannot be followed") {
  const Result result = solved(named("monge-ampere", 1, 0, 1e-3, 3), settings(1e-2));
  CHECK(result.form == Form::elliptic);
  CHECK(warns(result, "elliptic form"));
  CHECK(std::abs(value_at(result, {0.5, 0.5, 0.5}) + 0.21114) <= result.error_estimate + 5e-5);
  CHECK(solved(named("monge-ampere", 1, 0, 1e-2, 3), settings(1e-2)).form == Form::plain);
}

TEST_CASE("Invalid input names its option") {
  CHECK(refused(named("monge-ampere", 1, "y > 0")) == "g");
  CHECK(refused(named("monge-ampere", 1, "log(x)")) == "g");
  CHECK(refused(named("monge-ampere", "sqrt(x - 0.5)")) == "f");
  CHECK(refused(test1(NAN)) == "eps");
  CHECK(refused(test1(), settings(0)) == "tol");
  CHECK(refused(test1(), settings(1e-6, Basis::legendre, {1000000})) == "degree");
  CHECK(refused(test1(), settings(1e-6, Basis::legendre, {8, 8, 8})) == "degree");
}

TEST_CASE("An exception from the progress callback reaches the caller, early or late") {
  for (const long last : {1L, solved(gauss(2.1)).newton_steps}) {
    Settings chosen = settings();
    long calls = 0;
    chosen.progress = [&](const Progress& /*progress*/) {
      if (++calls == last) throw std::domain_error("stop");
    };
    CHECK_THROWS_AS(solve(gauss(2.1), chosen), std::domain_error);
    CHECK(calls == last);
  }
}

TEST_CASE("A solution gives values, derivatives and grids") {
  Problem problem = typed("lap = 6*x*y + 2*z", "x^3*y + y^2*z", 0);
  problem.domain = {{0, 2}, {-1, 0.5}, {1, 4}};
  const Solution u = solved(problem, settings(1e-12, Basis::legendre, {6, 7, 8})).solution.value();
  const auto check_all = [](const std::vector<double>& values, const std::vector<double>& expected) {
    REQUIRE(values.size() == expected.size());
    for (std::size_t i = 0; i < values.size(); ++i) CHECK(std::abs(values[i] - expected[i]) < 1e-9);
  };
  CHECK(u.degree() == std::vector{6, 7, 8});
  CHECK(u.domain()[2].upper == 4);
  check_all({u({1, -0.5, 3})}, {0.25});
  check_all(u.gradient({1, -0.5, 3}), {-1.5, -2, 0.25});
  check_all(u.hessian({1, -0.5, 3}), {-3, 3, 0, 3, 6, -1, 0, -1, 0});
  check_all(u.sample({{0, 2}, {0.5}, {1, 4}}), {0.25, 1, 4.25, 5});
  check_all(u.sample({{1, 2}, {0}, {2}}, {1, 1, 0}), {3, 12});
  CHECK_THROWS_AS(static_cast<void>(u({1, 1, 3})), InvalidInput);
  CHECK_THROWS_AS(static_cast<void>(u({1, 0})), InvalidInput);
}

}  // namespace
}  // namespace specvmm::testing
