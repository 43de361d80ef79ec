#include "studies/problems.hpp"
#include "sweep/verdict.hpp"

namespace specvmm::testing {
namespace {

// Time must decide nothing here, so the tolerances are kept to those that are quickly met.
TEST_CASE("Error estimates hold on random problems with known solutions" * doctest::test_suite("long")) {
  std::vector<Verdict> verdicts;
  for (unsigned index = 0; index < 36; ++index) {
    Trial trial = random_trial(1, index);
    const bool has_kink = trial.problem.equation.starts_with("pucci") || trial.problem.pde.starts_with("max");
    trial.settings.tol = std::max(trial.settings.tol, trial.is_rough ? 1e-3 : has_kink ? 1e-5 : 0);
    trial.settings.max_seconds = 1e6;
    INFO(index, ": ", trial.description);
    const Verdict& verdict = verdicts.emplace_back(judge(trial));
    CHECK(verdict.result.status == Status::converged);
    CHECK(verdict.error <= verdict.result.error_estimate);
    CHECK(verdict.error <= verdict.allowed);
  }
  CHECK(median_overestimate(verdicts) < 30);
}

TEST_CASE("Estimates hold on random singular and everyday problems") {
  for (unsigned index = 0; index < 16; ++index) {
    Trial trial = (index % 2 == 0 ? random_singularity : random_everyday)(1, index);
    trial.settings.tol = std::max(trial.settings.tol, trial.evolution ? 0.1 : 1e-2);
    INFO(index, ": ", trial.description);
    const Verdict verdict = judge(trial);
    CHECK(verdict.result.solution.has_value());
    CHECK(!verdict.is_understated());
    CHECK(!verdict.is_wrongly_converged());
  }
}

TEST_CASE("Estimates hold under random conditions on the sides") {
  for (unsigned index = 0; index < 40; ++index) {
    Trial trial = random_sides(1, index);
    if (trial.problem.domain.size() == 3 || (trial.evolution && trial.problem.domain.size() == 2)) continue;
    trial.settings.tol = std::max(trial.settings.tol, 1e-3);
    INFO(index, ": ", trial.description);
    const Verdict verdict = judge(trial);
    CHECK(verdict.result.solution.has_value());
    CHECK(!verdict.is_understated());
    CHECK(!verdict.is_wrongly_converged());
  }
}

TEST_CASE("The estimate covers an error that falls in fits beside a mild singularity of f") {
  Trial trial;
  trial.problem = with(named("monge-ampere", "a^2*(a - 1)*s^(2*a - 4)", "s^a", 0), "a", 2.696);
  trial.problem.parameters.emplace("s", "hypot(x - 0.475, y - 0.598)");
  trial.problem.exact = trial.problem.g;
  trial.settings = settings(1e-3);
  const Verdict verdict = judge(trial);
  CHECK(verdict.error <= verdict.result.error_estimate);
}

TEST_CASE("One small difference is not trusted after a feature is seen, on a graded grid, or under a wave") {
  for (Trial trial : {random_everyday(1612, 89), random_everyday(1612, 222), random_singularity(1612, 254),
                      random_study(1613, 925)}) {
    if (trial.group == "everyday") trial.settings.tol *= 3;
    CHECK(!judge(trial).is_understated());
  }
}

TEST_CASE("A level that accepts the last one's answer also takes over its error") {
  const Trial trial = random_trial(1614, 686);
  CHECK(!judge(trial).is_understated());
}

TEST_CASE("Three coarse grids that agree by chance are not trusted with rough data") {
  const Verdict verdict = judge(random_trial(5003, 266));
  CHECK(verdict.error <= verdict.result.error_estimate);
}

TEST_CASE("The estimate covers the slow error of a jump in f under a kink in F") {
  Problem problem =
      with(named("pucci-min", "alpha*(s > 0.2) + (1 - alpha)*max(1 - 0.2/s, 0)", "max(s - 0.2, 0)^2/2", 0),
           "alpha", 0.28);
  problem.parameters.emplace("s", "hypot(x - 0.45, y - 0.6)");
  problem.exact = problem.g;
  for (const int degree : {33, 49, 65}) {
    const Result result = solved(problem, settings(1e-4, Basis::legendre, {degree}));
    CHECK(result.max_error.value_or(NAN) <= result.error_estimate);
  }
}

}  // namespace
}  // namespace specvmm::testing
