#include <atomic>
#include "shapes.hpp"
#include "studies/problems.hpp"
#include "sweep/verdict.hpp"

namespace specvmm::testing {
namespace {

Problem in(const std::string& shape, Problem problem) {
  problem.shape = shape;
  return problem;
}

TEST_CASE("Convergence is geometric in every shape") {
  for (const ShapeKind kind : shape_kinds) {
    const TestShape shape{kind, {}, 0.25, 0.4};
    // Data with the normal in it varies as fast as the sharp tips of these two turn.
    const bool has_tips = kind == ShapeKind::kite || kind == ShapeKind::banana;
    const Condition condition = has_tips ? Condition::laplacian : conditions[static_cast<int>(kind) % 4];
    const Problem problem =
        shape.holding(Manufactured(shape.dimension(), steep).problem("monge-ampere", condition, 1e-2));
    INFO(problem.shape);
    const auto error_at = [&](int step) {
      const int angles = step * (kind >= ShapeKind::egg && kind <= ShapeKind::banana ? 16 : 8);
      std::vector<int> degree{4 * step + 3, angles, 4 * step + (kind >= ShapeKind::ball ? 4 * step : 3)};
      degree.resize(shape.dimension());
      return solved(problem, settings(1e-6, Basis::legendre, degree)).max_error.value_or(NAN);
    };
    const std::array errors{error_at(1), error_at(2), error_at(3)};
    CHECK(errors[1] < errors[0] / 30);
    CHECK(errors[2] < errors[1] / 30);
    CHECK(errors[2] < 1e-8);
  }
}

TEST_CASE("Every equation and every extra condition hold on an ellipse") {
  for (std::size_t k = 0; k < equation_names.size(); ++k) {
    INFO(std::string(equation_names[k]));
    const Problem plain =
        Manufactured(2, ramp, k == 1 ? "0.2" : "1").problem(equation_names[k], conditions[k % 4], 1e-3);
    const Result result = solved(TestShape{ShapeKind::ellipse}.holding(plain), settings(1e-5));
    CHECK(result.max_error.value_or(NAN) <= result.error_estimate);
  }
}

TEST_CASE("Conditions on curved sides hold, and an imbalance is found") {
  for (const ShapeKind kind :
       {ShapeKind::flower, ShapeKind::annulus, ShapeKind::pipe, ShapeKind::ellipsoid}) {
    const TestShape shape{kind, {}, 1, 0.3};
    Problem problem = in(shape.text(), typed("div((1 + u^2)*grad(u)) = div((1 + w^2)*grad(w))", 0, 0));
    problem.parameters.emplace("w", "sin(x/2 + y)/2");
    problem.exact = "w";
    problem.side = {shape.oblique("all", "w")};
    INFO(problem.shape);
    const Result result = solved(problem);
    CHECK(result.max_error.value_or(NAN) <= result.error_estimate);
  }
  Problem insulated = in("ellipse(2, 1)", typed("lap = 1 + x", 0, 0));
  insulated.side = {"outer: un = 0"};
  CHECK(solve(insulated).imbalance.value_or(0) == doctest::Approx(-1));
}

// The first is from a radial boundary value problem; the others are exact.
TEST_CASE("Known values on a disc") {
  const Result regular = solved(in("disc(1)", test1()), settings(1e-9));
  CHECK(std::abs(value_at(regular, {0, 0}) + 0.49796745554) < 1e-9);
  CHECK(regular.degree[1] <= 20);
  const Result bratu = fold(in("disc(R)", with(typed("lap + exp(u)", 0, 0), "R", 1)), {"R"}, settings(1e-8));
  CHECK(std::abs(bratu.critical.value_or(NAN) - std::sqrt(2)) <= bratu.error_estimate);
  const LimitResult cap =
      limit(in("disc(2)", with(named("gauss", 0), "K", 0.1)), {FoldSearch{"K"}}, settings(1e-4));
  CHECK(cap.status == Status::converged);
  CHECK(std::abs(cap.critical.value_or(NAN) - 0.25) <= cap.error_estimate);
}

TEST_CASE("g is asked for only on the boundary, and f only inside") {
  std::atomic<int> strays = 0;
  const auto watching = [&](double least) -> Function {
    return [&strays, least](std::size_t count, const std::array<const double*, 3>& x, double* values) {
      for (std::size_t i = 0; i < count; ++i) {
        const double radius = std::hypot(x[0][i] / 2, x[1][i]);
        strays += radius < least || radius > 1 + 1e-12 ? 1 : 0;
        values[i] = 2 + std::abs(x[0][i] - 0.3);
      }
    };
  };
  Problem problem = in("ellipse(2, 1)", typed("lap = inside", "edge", 0));
  problem.functions = {{"inside", watching(0)}, {"edge", watching(1 - 1e-12)}};
  solved(problem, settings(0.1));
  CHECK(strays == 0);
}

TEST_CASE("What the first grids miss is found: a narrow source, and small waves of the boundary") {
  for (const double x : {0.0, 0.5}) {
    Problem problem = with(in("disc(1)", typed("lap = -exp(-((x - a)^2 + y^2)/w^2)/w^2", 0, 0)), "a", x);
    const Result result = solve(with(problem, "w", x == 0 ? 1e-3 : 1e-5), settings(1e-3));
    CHECK((result.status == Status::converged) == (x == 0));
    CHECK(std::abs(value_at(result, {-0.5, 0}) - (x == 0 ? std::log(2) : std::log(1.25)) / 2) <=
          result.error_estimate);
  }
  // To first order the waves add δ r⁴⁸ cos 48θ/2.
  const Result wavy = solved(in("polar(1 + 1e-6*cos(48*theta))", typed("lap = -1", 0, 0)), settings(1e-8));
  CHECK(std::abs(value_at(wavy, {0.99, 0}) - (1 - 0.99 * 0.99) / 4 - 5e-7 * std::pow(0.99, 48)) < 1e-9);
}

TEST_CASE("A layered disc conducts as it should") {
  Problem problem = in("disc(1)", typed("div(if(r < 0.5, 10, 1)*grad(u)) = -1", 0, 0));
  problem.exact = "if(r < 0.5, 0.1875 + (0.25 - r^2)/40, (1 - r^2)/4)";
  CHECK(solved(problem, settings(1e-2, Basis::legendre, {129, 8})).max_error.value_or(NAN) < 4e-3);
}

TEST_CASE("A solution knows its domain, and may start a solve in another") {
  const Problem problem = in("annulus(1, 2)", typed("lap = 4", "r^2", 0));
  const Result result = solved(problem);
  const Solution u = result.solution.value();
  CHECK(validate(problem)[1].lower == -2);
  CHECK(u.contains({0, 2}));
  CHECK(!u.contains({0.5, 0.5}));
  CHECK_THROWS_AS((void)u({0.5, 0.5}), InvalidInput);
  CHECK_THROWS_AS((void)result.error_at({2, 2}), InvalidInput);
  const std::vector<double> line = u.sample({{0.5, 1.5}, {0}});
  CHECK(std::isnan(line[0]));
  CHECK(line[1] == doctest::Approx(2.25));
  Settings warm = settings();
  warm.guess = u;
  for (const char* other : {"disc(1)", ""})
    CHECK(value_at(solved(in(other, problem), warm), {0.5, 0.5}) == doctest::Approx(0.5));
}

TEST_CASE("A determinant on a region that is not convex is warned of") {
  CHECK(warns(solved(in("polar(1 + 0.2*cos(3*theta))", test2(0))), "not convex"));
  CHECK(!warns(solved(in("ellipse(1, 0.5)", test2(0))), "not convex"));
}

TEST_CASE("Estimates hold on random curved problems") {
  for (unsigned index = 0, count = 0; count < 16; ++index) {
    Trial trial = random_curved(1, index);
    if (trial.is_rough || trial.evolution || trial.description.find("3-D") != std::string::npos) continue;
    ++count;
    trial.settings.tol = std::max(trial.settings.tol, 1e-2);
    INFO(index, ": ", trial.description);
    const Verdict verdict = judge(trial);
    INFO("error ", verdict.error, ", estimate ", verdict.result.error_estimate);
    CHECK(verdict.result.solution.has_value());
    CHECK(!verdict.is_understated());
    CHECK(!verdict.is_wrongly_converged());
  }
}

}  // namespace
}  // namespace specvmm::testing
