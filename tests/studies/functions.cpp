/// Problem::functions: a function gives what the formula for it gives, in every study.
#include <atomic>
#include <stdexcept>

#include "equations/parsed_problem.hpp"
#include "problems.hpp"
#include "specvmm/scan.hpp"

namespace specvmm::testing {
namespace {

using Points = std::array<const double*, 3>;

/// A formula as a function that throws if it is asked for a point outside the problem's box.
Function confined(const std::string& text, const Problem& problem) {
  const int dimension = static_cast<int>(problem.domain.size());
  Problem plain = named("monge-ampere", 1);
  plain.domain = problem.domain;
  return [inner = equations::compile_function(text, "f", dimension, {}, {}), box = validate(plain)](
             std::size_t count, const Points& points, double* values) {
    if (count == 0 || (box.size() == 2) != (points[2] == nullptr))
      throw std::logic_error("a malformed batch");
    for (std::size_t a = 0; a < box.size(); ++a) {
      const auto [low, high] = std::minmax_element(points[a], points[a] + count);
      if (*low < box[a].lower || *high > box[a].upper) throw std::logic_error("a point outside the box");
    }
    inner(count, points, values);
  };
}

/// Makes each parameter that is a formula of position a function instead.
Problem with_functions(Problem problem) {
  std::erase_if(problem.parameters, [&](const auto& entry) {
    if (entry.second.text().find_first_of("xy") == std::string::npos) return false;
    problem.functions[entry.first] = confined(entry.second.text(), problem);
    return true;
  });
  return problem;
}

/// On a box whose lower bound plus its side rounds to more than its upper bound.
Problem sample_problem(int dimension = 2) {
  Problem problem = named("monge-ampere", "a", "b", 1e-2, dimension);
  problem.domain.assign(dimension, {-0.7, 0.3 + 1e-16 + 0.1});
  problem.domain[1] = {-0.1, 0.3};
  problem.parameters = {{"a", "2 + x*y"}, {"b", "x^2 + y^2"}, {"c", "1 + x/9"}};
  problem.bc_value = "c";
  problem.exact = "b";
  return problem;
}

void check_same(const Result& typed_result, const Result& result) {
  INFO(result.message);
  CHECK(result.status == typed_result.status);
  CHECK(result.warnings == typed_result.warnings);
  REQUIRE(result.solution);
  std::vector<double> point(result.solution->dimension(), 0.2);
  CHECK(value_at(result, point) == doctest::Approx(value_at(typed_result, point)).epsilon(1e-9));
}

struct Failure : std::runtime_error {
  Failure() : std::runtime_error("the caller's own") {}
};

TEST_CASE("functions stand for f, g, bc-value and exact under every condition") {
  for (const Condition condition :
       {Condition::laplacian, Condition::moment, Condition::flux, Condition::neumann}) {
    const Problem problem = with(sample_problem(), condition);
    const Settings fixed = settings(1e-6, Basis::legendre, {16});
    const Result result = solve(with_functions(problem), fixed);
    const Result expected = solve(problem, fixed);
    check_same(expected, result);
    CHECK(result.max_error.value_or(NAN) == doctest::Approx(expected.max_error.value_or(NAN)));
  }
  check_same(solved(sample_problem(3), settings(1e-3)),
             solved(with_functions(sample_problem(3)), settings(1e-3)));
}

TEST_CASE("a function with a jump is seen to be rough") {
  Problem problem = typed("(1 + w)*lap = a", "b", 1e-2);
  problem.parameters = {{"a", "if(x < 0.37, 1, 3)"}, {"b", "abs(y - 0.4)"}, {"w", "x*y"}};
  check_same(solve(problem, settings(1e-2)), solve(with_functions(problem), settings(1e-2)));
}

TEST_CASE("functions serve fold, limit and evolve") {
  Problem curved = gauss(1);
  curved.g = "b";
  curved.parameters.emplace("b", "x^2 + y^2 - 1");
  const Result folded = fold(with_functions(curved), {"K"}, settings(1e-3));
  CHECK(folded.critical.value_or(NAN) ==
        doctest::Approx(fold(curved, {"K"}, settings(1e-3)).critical.value_or(NAN)).epsilon(1e-9));

  Problem smooth = named("monge-ampere", "a", "b");
  smooth.parameters = {{"a", "(1 + x^2 + y^2)*exp(x^2 + y^2)"}, {"b", "exp((x^2 + y^2)/2)"}};
  CHECK(value_at(limit(with_functions(smooth), {}, settings(1e-4)), {0.5, 0.5}) ==
        doctest::Approx(std::exp(0.25)).epsilon(1e-4));

  Problem heat = typed("ut = lap", 0, 0);
  heat.parameters = {{"start", "sin(pi*x)*sin(pi*y)"}};
  CHECK(value_at(evolve(with_functions(heat), {"start", 0.05}, settings(1e-4)), {0.5, 0.5}) ==
        doctest::Approx(std::exp(-0.1 * M_PI * M_PI)).epsilon(1e-4));
}

TEST_CASE("a function may be the curvature of gauss") {
  Problem problem = gauss(1);
  problem.parameters.at("K") = "1 + x/2";
  check_same(solved(problem, settings(1e-3)), solved(with_functions(problem), settings(1e-3)));
}

TEST_CASE("what a function throws reaches the caller, whenever it is thrown") {
  Problem problem = sample_problem();
  problem.parameters.erase("a");
  std::atomic<int> calls = 0;
  int fatal = -1;
  problem.functions["a"] = [&](std::size_t count, const Points& points, double* values) {
    if (calls++ == fatal) throw Failure();
    for (std::size_t i = 0; i < count; ++i) values[i] = 1 + std::abs(points[0][i]);
  };
  Settings threaded = settings(1e-3);
  threaded.threads = 2;
  solved(problem, threaded);
  const int total = calls;
  for (const int eighth : {0, 1, 3, 5, 7}) {
    fatal = total * eighth / 8;
    calls = 0;
    CHECK_THROWS_AS(solve(problem, threaded), Failure);
  }
  calls = 0;
  CHECK_THROWS_AS(scan(problem, {{"eps"}, {{1e-2}}}, settings(1e-3)), Failure);
}

TEST_CASE("a function's name must be free, and should be used") {
  const auto with_function = [](const std::string& name) {
    Problem problem = with(named("monge-ampere", "c"), "c", 1);
    problem.functions[name] = confined("1", problem);
    return problem;
  };
  for (const char* name : {"x", "f", "eps", "sin", "lap"})
    CHECK_THROWS_WITH_AS(validate(with_function(name)), doctest::Contains("is reserved"), InvalidInput);
  CHECK_THROWS_WITH_AS(validate(with_function("c")), doctest::Contains("also a parameter"), InvalidInput);
  CHECK_THROWS_WITH_AS(validate(with_function("2a")), doctest::Contains("not a name"), InvalidInput);
  Problem problem = with_function("w");
  CHECK(warns(solve(problem, settings(1e-2)), "no formula uses the data 'w'"));
  problem.domain[0].upper = "w";
  CHECK_THROWS_WITH_AS(validate(problem), doctest::Contains("depends on position"), InvalidInput);
  problem.functions["w"] = nullptr;
  CHECK_THROWS_WITH_AS(validate(problem), doctest::Contains("is empty"), InvalidInput);
}

TEST_CASE("compiled functions nest") {
  const Function inner = equations::compile_function("c*x + sqrt(y)*7", "source", 2, {{"c", 3}}, {});
  const Function outer =
      equations::compile_function("(x + k)*(h - 5*y)", "target", 2, {{"k", 2}, {"h", "2*w"}}, {{"w", inner}});
  const std::vector<double> x(700, 0.5);
  const std::vector<double> y(700, 4);
  std::vector<double> values(700);
  outer(values.size(), {x.data(), y.data(), nullptr}, values.data());
  CHECK(values == std::vector<double>(700, 27.5));
  CHECK_THROWS_WITH_AS(equations::compile_function("ux", "source", 2, {}, {}), doctest::Contains("source: "),
                       InvalidInput);
}

}  // namespace
}  // namespace specvmm::testing
