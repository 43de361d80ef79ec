/// Divergences, obstacles, choices and degenerate diffusion, without the fourth-order term.
#include "studies/path/direct.hpp"
#include "studies/problems.hpp"

namespace specvmm::testing {
namespace {

Problem known(const std::string& pde, const std::string& solution) {
  Problem problem = typed(pde, solution, 0);
  problem.exact = solution;
  return problem;
}

void check_exact(const Result& result) {
  INFO(result.message);
  CHECK(result.status == Status::converged);
  CHECK(result.max_error.value_or(INFINITY) <= result.error_estimate);
}

TEST_CASE("A divergence may be written in any way, and in three dimensions") {
  for (const std::string left :
       {"div((1 + u^2)*grad(u))", "div((1 + u^2)*ux, (1 + u^2)*uy)", "dx((1 + u^2)*dx(u)) + dy(uy + u^2*uy)",
        "div(grad(u + u^3/3))", "exp(log(1 + div(grad(u) + u^2*grad(u))/100))*100 - 100"}) {
    INFO(left);
    const Result result = solve(known(left + " = 10*(1 + x + 2*y)", "1 + x + 2*y"), settings(1e-9));
    check_exact(result);
  }
  Problem cube = known("div(exp(z)*grad(u)) = div(exp(z)*grad(w))", "w");
  cube.parameters.emplace("w", "sin(x + y*z)");
  cube.domain.resize(3);
  check_exact(solve(cube, settings(1e-8)));
}

TEST_CASE("The flux is continuous across a jump in its coefficient, and a thin barrier is not missed") {
  check_exact(
      solve(known("div(if(x < 0.4, 1, 10)*grad(u))", "if(x < 0.4, x, 0.4 + (x - 0.4)/10)"), settings(2e-2)));
  const Result barrier =
      solve(known("div(if(abs(x - 0.37) < 1e-6, 1e-6, 1)*grad(u))", "x + 2*(x > 0.37)"), settings(1e-2));
  CHECK(barrier.status != Status::converged);
}

TEST_CASE("A minimal surface over a tent, in both of its forms") {
  for (const std::string pde : {"div(grad(u)/sqrt(1 + grad2)) = 0", "(1 + grad2)*lap = inflap"}) {
    const LimitResult result = limit(typed(pde, "(x < 1e-8)*2*min(y, 1 - y)"), {}, settings(1e-2));
    CHECK(result.status == Status::converged);
    CHECK(std::abs(value_at(result, {0.5, 0.5}) - 0.08968) < 5e-5);  // from finite elements
  }
}

// From minimising the energy with another program.
TEST_CASE("The p-Laplacian near p = 1") {
  Problem problem = with(named("p-laplace", 1, 0, 0), "p", 1.1);
  const Result result = solved(problem, settings(1e-2));
  CHECK(std::abs(value_at(result, {0.5, 0.5}) - 1.007675e-7) <= result.error_estimate);
}

TEST_CASE("An obstacle may be given or typed, with any factor on either branch") {
  const std::string solution = "if(r < 0.5, 1 - r^2, 0.75 - 0.5*log(2*r))";
  for (const std::string pde :
       {"lap", "max(lap, 1 - r^2 - u)", "min(-1e-7*lap, u - 1 + r^2)", "-3*max(1e7*(1 - r^2 - u), lap)"}) {
    INFO(pde);
    Problem problem = known(pde, solution);
    problem.domain.assign(2, {-1, 1});
    if (pde == "lap") problem.obstacle = "1 - r^2";
    check_exact(limit(problem, {}, settings(1e-3)));
  }
  Problem above = typed("lap");
  above.obstacle = "x";
  CHECK_THROWS_WITH_AS(solve(above), doctest::Contains("above g on the boundary"), InvalidInput);
}

TEST_CASE("u stays above an obstacle at eps > 0, below one typed with min, and as its contact moves") {
  Problem plate = typed("lap");
  plate.obstacle = "0.1 - (x - 0.5)^2 - (y - 0.5)^2";
  const Result bent = solved(plate, settings(3e-2));
  CHECK(std::abs(value_at(bent, {0.5, 0.5}) - 0.1) <= bent.error_estimate);
  check_exact(solve(known("min(lap + 2, -u)", "-max(x - 0.4, 0)^2"), settings(1e-3)));
  Problem moving = known("lap - 2 - 0.4*(x - 0.4 - 0.2*t)", "max(x - 0.4 - 0.2*t, 0)^2");
  moving.obstacle = 0;
  check_exact(evolve(moving, {*moving.exact, 0.5}, settings(1e-2)));
}

TEST_CASE("An obstacle that touches only between the nodes, or between the steps, is not missed") {
  for (const auto& [obstacle, top] :
       std::map<std::string, double>{{"0.3 - 3000*((x - 0.37)^2 + (y - 0.41)^2)", 0.3},
                                     {"1e-4 - (x - 0.37)^2 - (y - 0.41)^2", 1e-4},
                                     {"0.1 - 50*hypot(x - 0.37, y - 0.41)", 0.1}}) {
    Problem problem = typed("lap", 0, 0);
    problem.obstacle = obstacle;
    const Result result = solve(problem, settings(0.1));
    CHECK(std::abs(value_at(result, {0.37, 0.41}) - top) <= result.error_estimate);
  }
  Problem brief = typed("0.01*lap", 0, 0);
  brief.obstacle = "sin(pi*x)*sin(pi*y)*(1 - 1e6*(t - 0.37)^2)";
  const EvolveResult result = evolve(brief, {0, 1}, settings(1e-3));
  CHECK(std::abs(value_at(result, {0.5, 0.5}) - std::exp(-0.02 * 0.63 * std::pow(std::numbers::pi, 2))) <=
        result.error_estimate);
}

TEST_CASE("A mean curvature that no graph over the square can have has no solution") {
  Problem problem = with(typed("div(grad(u)/sqrt(1 + grad2)) + H", 0, 0), "H", 5);
  CHECK(solve(problem, settings(1e-3)).status == Status::no_solution);
  CHECK(limit(problem, {}, settings(1e-3)).status != Status::converged);
  const FoldResult end = fold(with(problem, "H", 1), {"H"}, settings(1e-2));
  CHECK(end.status == Status::converged);
  CHECK(end.critical.value_or(4) < 3.78);  // Cheeger's constant of the square bounds it
}

TEST_CASE("The factor of a branch of max does not change the answer") {
  const auto centre = [](const std::string& factor) {
    return value_at(solved(typed("max(" + factor + "*(lap + 1), uxx + 3*uyy + 1.5)", 0, 0), settings(1e-4)),
                    {0.5, 0.5});
  };
  CHECK(centre("1e-6") == doctest::Approx(centre("1e6")).epsilon(1e-8));
}

TEST_CASE("Each direct strategy reaches the same solution") {
  const Problem problem = known("div(grad(u)/sqrt(1 + grad2)) = 0", "log(cos(y)/cos(x))");
  const Settings chosen = settings();
  for (const auto strategy : {studies::solve_outright, studies::solve_from_smoothed, studies::raise_size,
                              studies::march_in_pseudo_time}) {
    studies::Study study(problem, chosen);
    studies::Branch branch = study.branch(study.coarsest(), {}, study.target());
    REQUIRE(strategy(branch, studies::measure_scales(study, branch.system())));
    CHECK(std::abs(branch.field().at({0.2, 0.7}) - std::log(std::cos(0.7) / std::cos(0.2))) < 1e-5);
  }
}

TEST_CASE("Degenerate diffusion runs through a front, and backward diffusion does not run") {
  for (const std::string pde : {"2*u*lap + 2*grad2", "div(grad(u^2))"}) {
    Problem problem = known(pde, "max(0, 0.02 - r^2/(16*sqrt(1 + t)))/sqrt(1 + t)");
    problem.domain.assign(2, {-1, 1});
    check_exact(evolve(problem, {*problem.exact, 1}, settings(5e-2)));
  }
  const EvolveResult backward =
      evolve(typed("div(u*grad(u))", 0, 0), {"-sin(pi*x)*sin(pi*y)", 0.1}, settings());
  CHECK(backward.status == Status::failed);
  CHECK(backward.message.find("stops being parabolic") != std::string::npos);
}

TEST_CASE("A concentrated f keeps its mass in the root form") {
  Problem problem = known("det = (r < 0.062)/0.062^2", "if(r < 0.062, (r^2/0.062 + 0.062)/2, r)");
  problem.domain.assign(2, {-1, 1});
  check_exact(solve(problem, settings(1e-2)));
}

TEST_CASE("Derivatives that cannot be taken are refused, and users' names come first") {
  for (const auto& [pde, words] :
       std::map<std::string, std::string>{{"dx(lap)", "order three"},
                                          {"div(u)", "takes a vector"},
                                          {"lap + grad(u)", "vector is used as a number"},
                                          {"div(grad(u)*grad(u))", "vector is used as a number"},
                                          {"dz(ux)", "2-D problem"}})
    CHECK_THROWS_WITH_AS(validate(typed(pde)), doctest::Contains(words.c_str()), InvalidInput);
  CHECK(value_at(solved(with(typed("lap = 4*div", "r^2", 0), "div", 1)), {0.5, 0.5}) == doctest::Approx(0.5));
}

}  // namespace
}  // namespace specvmm::testing
