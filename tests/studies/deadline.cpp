#include <chrono>
#include <thread>

#include "studies/problems.hpp"

namespace specvmm::testing {
namespace {

TEST_CASE("A run that is not cut short does not depend on its time limit or on the machine's speed") {
  const Problem problem = test1();
  Settings slow = settings(1e-2);
  slow.max_seconds = 1e3;
  slow.progress = [](const Progress&) { std::this_thread::sleep_for(std::chrono::microseconds(300)); };
  Settings unlimited = settings(1e-2);
  unlimited.max_seconds = 1e9;
  const LimitResult first = limit(problem, {}, slow);
  const LimitResult second = limit(problem, {}, unlimited);
  CHECK(first.status == Status::converged);
  CHECK(first.error_estimate == second.error_estimate);
  CHECK(first.linear_iterations == second.linear_iterations);
  CHECK(value_at(first, {0.3, 0.4}) == value_at(second, {0.3, 0.4}));
}

TEST_CASE("Once the time is spent, no study takes another step") {
  Settings chosen = settings(1e-12);
  chosen.max_seconds = 0.02;
  int steps = 0;
  chosen.progress = [&](const Progress&) {
    ++steps;
    std::this_thread::sleep_for(std::chrono::milliseconds(21));
  };
  const auto check_cut = [&](const Result& result) {
    CHECK(std::exchange(steps, 0) <= 1);
    CHECK(result.status == Status::failed);
    CHECK(result.message.find("max-seconds") != std::string::npos);
  };
  check_cut(solve(test1(), chosen));
  check_cut(fold(gauss(1), {"K"}, chosen));
  check_cut(limit(test1(), {}, chosen));
  check_cut(evolve(typed("lap"), {"sin(pi*x)*sin(pi*y)", 1}, chosen));
  Transport densities;
  densities.source.formula = "1 + x*y";
  check_cut(transport(densities, chosen));
}

}  // namespace
}  // namespace specvmm::testing
