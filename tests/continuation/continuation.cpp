#include <doctest/doctest.h>

#include <numbers>

#include "continuation/arclength.hpp"
#include "continuation/model.hpp"
#include "continuation/natural.hpp"
#include "continuation/solution_refinement.hpp"
#include "continuation/turn_refinement.hpp"

namespace specvmm::continuation {
namespace {

/// u = load · eᵘ, whose branch turns at u = 1 and the load 1/e.
double bratu(double u, double /*s*/, const State& state) { return state.share * std::exp(u); }

/// Flat at both ends, and steeper in the middle than the first grid can follow.
double bump(double s) { return std::exp(4 * std::cos(std::numbers::pi * s) - 4); }

TEST_CASE("Natural continuation arrives exactly, and stays on the last solution before a turn") {
  Model model(bratu);
  REQUIRE(continue_to(model.branch, Parameter::load(), 0.3, {.step = 0.1, .is_final = true}));
  CHECK(model.branch.state().share == 0.3);
  CHECK(model.branch.x[0] == doctest::Approx(0.4894022271802149).epsilon(1e-5));

  CHECK(!continue_to(model.branch, Parameter::load(), 0.5, {.step = 0.1, .is_final = true}));
  const double load = model.branch.state().share;
  CHECK(load > 0.35);
  CHECK(load == doctest::Approx(model.branch.x[0] * std::exp(-model.branch.x[0])).epsilon(1e-2));
}

TEST_CASE(
    "Natural continuation raises the degree where the solution needs it, unless it has its own corrector") {
  const auto residual = [](double, double s, const State& state) { return state.share * bump(s); };
  Model free(residual);
  REQUIRE(continue_to(free.branch, Parameter::load(), 1, {}));
  CHECK(free.branch.field().tail() <= tuning::resolved_tail);

  Model held(residual);
  REQUIRE(
      continue_to(held.branch, Parameter::load(), 1, {.correct = [&] { return held.branch.correct({}); }}));
  CHECK(held.branch.mesh().highest_degree() == 9);
}

TEST_CASE("The viscosity is lowered by its logarithm until the jump to zero works, and keeps its sign") {
  Model model([](double, double, const State& state) { return state.viscosity; }, {.viscosity = -1});
  REQUIRE(model.branch.correct({}).converged);
  const auto once_near = [&] {
    return std::abs(model.branch.x[0]) < 2e-3 && model.branch.correct({}).converged;
  };
  CHECK(!continue_to_zero(model.branch, 2, {tuning::decade}, once_near));
  CHECK(model.branch.state().viscosity == doctest::Approx(-0.01));
  CHECK(continue_to_zero(model.branch, 2, {tuning::decade}, once_near));
  CHECK(model.branch.state().viscosity == 0);
  CHECK(std::signbit(model.branch.state().viscosity));
}

TEST_CASE("Arclength continuation passes a turn, which refinement then confirms") {
  Model model(bratu);
  ArclengthContinuation arc(model.branch, 1, 0.3);
  for (int step = 0; step < 50 && !arc.turned(); ++step) REQUIRE(arc.advance());
  const std::optional<solvers::Turn> turn = arc.locate_turn();
  REQUIRE(turn);

  Branch copy = model.branch.clone();
  const Turning turning = refine_turn(
      copy, *turn, 0.3, [](double) { return 1e-9; }, false);
  INFO(turning.obstacle);
  CHECK(turning.is_confirmed);
  CHECK(turning.error <= 1e-9);
  CHECK(std::abs(turning.value - std::exp(-1)) <= turning.error);

  for (int step = 0; step < 50 && arc.point().p > 0.3; ++step) REQUIRE(arc.advance());
  REQUIRE(arc.settle(0.3));
  CHECK(model.branch.x[0] == doctest::Approx(1.7813370234216277).epsilon(1e-3));
}

TEST_CASE("A solution is refined to its tolerance, with an estimate that holds") {
  Model model([](double, double s, const State&) { return bump(s); });
  const RefinedSolution refined = refine_solution(model.branch, 1e-8);
  REQUIRE(refined.obstacle.empty());
  CHECK(refined.error <= 1e-8);
  for (const double s : {-1.0, -0.3, 0.05, 0.9})
    CHECK(std::abs(refined.field->at({s, 0.2}) - bump(s)) <= refined.error);
}

}  // namespace

}  // namespace specvmm::continuation
