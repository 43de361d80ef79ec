#include <doctest/doctest.h>

#include "equations/evaluation.hpp"

namespace specvmm::testing {
namespace {

using formula::gradient_slot;
using formula::hessian_slot;
using formula::slot_count;

constexpr double nudge = 1e-6;

State moved(State state, int slot, double distance) {
  state.jet[slot] += distance;
  return state;
}

void check_against_differences(const Problem& problem) {
  const equations::Model model(problem);
  std::mt19937 random(1);
  for (const Form form : {Form::plain, Form::elliptic}) {
    const auto equation = model.equation(form);
    for (const double share : {1.0, 0.3, 0.0}) {
      equation->bind(model.parameters(), share);
      const auto at = [&](const State& state) { return evaluate(*equation, model.parameters(), state); };
      for (int trial = 0; trial < 30; ++trial) {
        State state = random_state(random);
        for (int axis = 0; axis < 3; ++axis) state.jet[hessian_slot(axis, axis)] += 3 * (trial % 3 - 1);
        for (int slot = 0; slot < slot_count; ++slot) {
          const double difference =
              (at(moved(state, slot, nudge)).value - at(moved(state, slot, -nudge)).value) / (2 * nudge);
          CAPTURE(share);
          CAPTURE(slot);
          REQUIRE(near(at(state).slope[slot], difference, 1e-6));
        }
      }
    }
  }
}

/// Each component, and then its slopes by u and its gradient.
std::vector<std::array<Vector, 5>> flux_at(const equations::Model& model, const State& state,
                                           double delta = 1e-13) {
  return model.flux()->evaluate(model.parameters(), delta,
                                {1, {state.jet.data(), &state.jet[1], &state.jet[2], &state.jet[3]}, {}});
}

TEST_CASE("the derivatives of every built-in equation match differences") {
  for (const std::string name :
       {"monge-ampere", "gauss", "pucci-max", "pucci-min", "infinity-laplace", "p-laplace"}) {
    for (const int dimension : {2, 3}) {
      for (const std::string source : {"2", "1 + x*y", "exp(u/2)*x + sin(ux*uy) + cos(uxy + lap)/9"}) {
        INFO(name, " in ", dimension, "-D with ", source);
        check_against_differences(built_in(name, dimension, source));
      }
    }
  }
}

TEST_CASE("the derivatives of typed equations match differences") {
  for (const std::string pde :
       {"max(uxx + uyy, 2*uxx + uyy/2) = 1", "lmin + 2*lmax = x*u", "det*(1 + x) = exp(u)*grad2",
        "min(max(lap - x, 2*uxx + uyy - 1), 3*lap + uyx - u)", "lap - inflap/(1 + grad2) = r",
        "atan(lmin) + atan(lmax) + det^3/1e4 = 1", "if(x < 0.5, det, lap) = y"}) {
    for (const int dimension : {2, 3}) {
      INFO(pde, " in ", dimension, "-D");
      check_against_differences(typed(pde, dimension));
    }
  }
  Problem concave = typed("det = 1");
  concave.eps = -1e-3;
  check_against_differences(concave);
  concave.domain.resize(3);
  check_against_differences(concave);
}

TEST_CASE(
    "the p-Laplace flux is |grad u|^(p-2) grad u, with matching derivatives, and is finite on flat data") {
  std::mt19937 random(2);
  for (const int dimension : {2, 3}) {
    for (const double p : {1.1, 1.5, 2.0, 3.0, 4.0, 7.5}) {
      Problem problem = built_in("p-laplace", dimension);
      problem.parameters.at("p") = p;
      const equations::Model model(problem);
      REQUIRE(model.flux() != nullptr);
      const State state = random_state(random);
      const auto flux = flux_at(model, state);
      const double norm = std::hypot(state.jet[1], state.jet[2], dimension == 3 ? state.jet[3] : 0);
      for (int a = 0; a < dimension; ++a) {
        CHECK(near(flux[a][0][0], std::pow(norm, p - 2) * state.jet[gradient_slot(a)]));
        for (int b = 0; b < dimension; ++b) {
          const double ahead = flux_at(model, moved(state, gradient_slot(b), nudge))[a][0][0];
          const double behind = flux_at(model, moved(state, gradient_slot(b), -nudge))[a][0][0];
          CHECK(near(flux[a][1 + gradient_slot(b)][0], (ahead - behind) / (2 * nudge), 1e-7));
        }
        for (const double delta : {1.0, 1e-200}) {
          const auto flat = flux_at(model, State{}, delta);
          for (const Vector& entry : flat[a]) CHECK(std::isfinite(entry[0]));
        }
      }
    }
  }
}

}  // namespace
}  // namespace specvmm::testing
