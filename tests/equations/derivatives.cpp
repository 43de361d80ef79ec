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

Slots flux_at(const equations::Equation& equation, const State& state, double delta = 1e-13) {
  Slots result{};
  formula::Jet jet{};
  formula::JetOutput out{};
  for (int slot = 0; slot < slot_count; ++slot) {
    if (equation.slots()[slot]) jet[slot] = &state.jet[slot];
    out[slot] = &result[slot];
  }
  equation.flux(1, jet, delta, out);
  return result;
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
      const auto equation = equations::Model(problem).equation(Form::plain);
      REQUIRE(equation->has_flux());
      const State state = random_state(random);
      const Slots flux = flux_at(*equation, state);
      const double norm = std::hypot(state.jet[1], state.jet[2], dimension == 3 ? state.jet[3] : 0);
      for (int a = 0; a < dimension; ++a) {
        const int slot = gradient_slot(a);
        CHECK(near(flux[slot], std::pow(norm, p - 2) * state.jet[slot]));
        for (int b = 0; b < dimension; ++b) {
          const double ahead = flux_at(*equation, moved(state, gradient_slot(b), nudge))[slot];
          const double behind = flux_at(*equation, moved(state, gradient_slot(b), -nudge))[slot];
          CHECK(near(flux[hessian_slot(a, b)], (ahead - behind) / (2 * nudge), 1e-7));
        }
      }
      for (const double scale : {1.0, 1e-200}) {
        for (const double entry : flux_at(*equation, State{}, scale)) CHECK(std::isfinite(entry));
      }
    }
  }
}

}  // namespace
}  // namespace specvmm::testing
