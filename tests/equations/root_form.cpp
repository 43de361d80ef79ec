#include "equations/root_form.hpp"

#include <doctest/doctest.h>

#include "equations/evaluation.hpp"

namespace specvmm::testing {
namespace {

using formula::hessian_slot;

Linearisation root_at(const Problem& problem, const State& state, bool concave = false) {
  const equations::Model model(problem);
  const auto equation = equations::root_form(model, concave);
  equation->bind(model.parameters(), 1);
  return evaluate(*equation, model.parameters(), state);
}

/// With t I added to the Hessian.
State shifted(State state, double t) {
  for (int axis = 0; axis < 3; ++axis) state.jet[hessian_slot(axis, axis)] += t;
  return state;
}

/// Calls visit(problem, state, concave) at random states of equations that have a root form.
template <class Visit>
void for_each_state(const Visit& visit) {
  std::mt19937 random(1);
  for (const int dimension : {2, 3}) {
    for (const Problem& problem : {built_in("monge-ampere", dimension), built_in("gauss", dimension, "0.1"),
                                   typed("3*det = exp(u) + ux^2", dimension)}) {
      INFO(problem.equation, problem.pde, " in ", dimension, "-D");
      for (int trial = 0; trial < 30; ++trial)
        visit(problem, shifted(random_state(random), 3 * (trial % 3 - 1)), dimension == 2 && trial % 2 == 1);
    }
  }
}

TEST_CASE("the root form's derivatives match differences") {
  for_each_state([](const Problem& problem, const State& state, bool concave) {
    const Slots slope = root_at(problem, state, concave).slope;
    for (int slot = 0; slot < formula::slot_count; ++slot) {
      const auto at = [&](double step) {
        State moved = state;
        moved.jet[slot] += step;
        return root_at(problem, moved, concave).value;
      };
      CAPTURE(slot);
      REQUIRE(near(slope[slot], (at(1e-6) - at(-1e-6)) / 2e-6, 1e-6));
    }
  });
}

TEST_CASE("the root form vanishes where the plain form does with a definite Hessian") {
  for_each_state([](const Problem& problem, const State& state, bool concave) {
    const double sign = concave ? -1 : 1;
    const State zero = shifted(state, -sign * root_at(problem, state, concave).value);
    CHECK(near(root_at(problem, zero, concave).value, 0));
    CHECK(near(evaluate(problem, zero).value, 0, 1e-11));
    CHECK(
        sign *
            evaluate(typed(concave ? "lmax" : "lmin", static_cast<int>(problem.domain.size())), zero).value >
        0);
  });
}

TEST_CASE("with f = 0 the root form is the least eigenvalue, with finite slopes where they coincide") {
  for (const int dimension : {2, 3}) {
    const Problem problem = built_in("monge-ampere", dimension, "0");
    for (const double t : {-1.0, 0.0, 2.0}) {
      const Linearisation found = root_at(problem, shifted({}, t));
      CHECK(near(found.value, t));
      for (int axis = 0; axis < dimension; ++axis)
        CHECK(near(found.slope[hessian_slot(axis, axis)], 1.0 / dimension));
    }
  }
}

TEST_CASE("only a multiple of the determinant has a root form") {
  for (const int dimension : {2, 3}) {
    for (const char* pde : {"det = 1 + x", "2*det = exp(u)*(1 + grad2)"})
      CHECK(equations::has_root_form(equations::Model(typed(pde, dimension))));
    for (const char* pde : {"lap = 1", "det + lap = 1", "det*(1 + u^2) = 1"})
      CHECK_FALSE(equations::has_root_form(equations::Model(typed(pde, dimension))));
  }
}

}  // namespace
}  // namespace specvmm::testing
