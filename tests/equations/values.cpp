#include <doctest/doctest.h>

#include <algorithm>

#include "equations/evaluation.hpp"
#include "formula/symmetric.hpp"

namespace specvmm::testing {
namespace {

using formula::hessian_slot;

State with_hessian(double xx, double yy, double zz = 0) { return {{0, 0, 0, 0, xx, yy, zz}}; }

void check_equal(const Problem& a, const Problem& b) {
  std::mt19937 random(4);
  for (int trial = 0; trial < 12; ++trial) {
    const State state = random_state(random);
    const double share = trial % 3 / 2.0;
    const Linearisation first = evaluate(a, state, share);
    const Linearisation second = evaluate(b, state, share);
    if (std::isnan(first.value) && std::isnan(second.value)) continue;
    REQUIRE(near(first.value, second.value, 1e-12));
    for (int slot = 0; slot < formula::slot_count; ++slot)
      REQUIRE(near(first.slope[slot], second.slope[slot], 1e-12));
  }
}

TEST_CASE("built-in equations equal their definitions") {
  const std::string det = "uxx*uyy*uzz + 2*uxy*uxz*uyz - uxx*uyz^2 - uyy*uxz^2 - uzz*uxy^2";
  const std::string gap = "hypot(uxx - uyy, 2*uxy)";
  check_equal(built_in("monge-ampere"), typed("uxx*uyy - uxy*uyx = 1 + x*y"));
  check_equal(built_in("monge-ampere", 3), typed(det + " = 1 + x*y", 3));
  check_equal(built_in("gauss"), typed("det = (1 + x*y)*(1 + ux^2 + uy^2)^2"));
  check_equal(built_in("gauss", 3), typed("det = (1 + x*y)*exp(2.5*log(1 + ux^2 + uy^2 + uz^2))", 3));
  check_equal(built_in("pucci-max"), typed("lap/4 + (lap + " + gap + ")/4 = 1 + x*y"));
  check_equal(built_in("pucci-min"), typed("lap/4 + (lap - " + gap + ")/4 = 1 + x*y"));
  check_equal(built_in("pucci-max", 3), typed("lap/6 + lmax/2 = 1 + x*y", 3));
  check_equal(built_in("pucci-min", 3), typed("lap/6 + lmin/2 = 1 + x*y", 3));
  check_equal(built_in("infinity-laplace"), typed("ux^2*uxx + 2*ux*uy*uxy + uy^2*uyy = 1 + x*y"));
  check_equal(built_in("infinity-laplace", 3),
              typed("ux^2*uxx + uy^2*uyy + uz^2*uzz + 2*(ux*uy*uxy + ux*uz*uxz + uy*uz*uyz) = 1 + x*y", 3));
  CHECK(evaluate(built_in("p-laplace", 2, "5"), {}).value == 5);
  CHECK(evaluate(typed("lmin + 10*lmax", 3), with_hessian(2, -1, 5)).value == doctest::Approx(49));
}

TEST_CASE("a typed equation is the same either way round, and increases with the Hessian") {
  const std::pair<std::string, std::string> sides[] = {{"det", "1 + x"},
                                                       {"log(det)", "u"},
                                                       {"-lap", "exp(u)"},
                                                       {"1/lmin", "2"},
                                                       {"inflap", "0"},
                                                       {"sqrt(det - 50)", "1"},
                                                       {"max(lap - 1, 2*uxx + uyy)", "y"},
                                                       {"(x + 1)*lap", "log(x - 5)"}};
  for (const auto& pair : sides) {
    CAPTURE(pair.first);
    const Problem forward = typed(pair.first + " = " + pair.second);
    check_equal(forward, typed(pair.second + " = " + pair.first));
    State convex = with_hessian(10, 10);
    convex.jet[1] = 1;
    CHECK(evaluate(forward, convex).slope[hessian_slot(0, 0)] > 0);
  }
  CHECK(evaluate(typed("log(-lap) = 1"), with_hessian(-1, -1)).slope[hessian_slot(0, 0)] > 0);
  check_equal(typed("uxx = uyy"), typed("uyy = uxx"));
  CHECK(equations::Model(typed("uxx = uyy")).warnings().size() == 1);
}

TEST_CASE("the share scales F at zero Hessian, or else the terms without second derivatives") {
  const State state = with_hessian(2, 3);
  CHECK(evaluate(typed("det = 8"), state, 0.25).value == 4);
  CHECK(evaluate(typed("max(lap - 4, uxx - 8) = 4"), state, 0.25).value == -3 + 0.75 * 8);
  CHECK(near(evaluate(typed("exp(lap) = 5"), state, 0).value, std::exp(5) - 1));
  CHECK(near(evaluate(typed("2*(log(det) - 4) = 4"), state, 0.25).value, 2 * std::log(6) - 3));
  CHECK(near(evaluate(typed("lap - x/det = 4"), state, 0.25).value, 5 - 0.3 / 6 - 1));
  CHECK(evaluate(typed("det = 1e20"), state, 0).value == 6);
  // At u = 0 the load is not finite, though F is.
  CHECK(near(evaluate(typed("log(det + u^2)"), state).value, std::log(6)));
}

TEST_CASE("the elliptic form follows its definition, in batches that mix definite and indefinite Hessians") {
  constexpr std::size_t count = 700;
  std::mt19937 random(6);
  for (const int dimension : {2, 3}) {
    std::array<std::array<double, count>, formula::slot_count> jet{}, slopes{};
    std::array<double, count> values{};
    equations::Batch batch{count, {}, {}};
    formula::JetOutput derivatives{};
    for (int slot = 4; slot < formula::slot_count; ++slot) {
      for (std::size_t i = 0; i < count; ++i)
        jet[slot][i] = random_state(random).jet[0] + (slot > 6 ? 0 : i < 300 ? 7 : 1);
      batch.jet[slot] = jet[slot].data();
      derivatives[slot] = slopes[slot].data();
    }
    equations::Model(typed("det", dimension))
        .equation(Form::elliptic)
        ->evaluate(batch, values.data(), derivatives);
    for (std::size_t i = 0; i < count; ++i) {
      const auto lambda =
          formula::eigenvalues(dimension, {jet[4][i], jet[5][i], jet[6][i], jet[7][i], jet[8][i], jet[9][i]});
      double product = 1;
      double sum = 0;
      for (int k = 0; k < dimension; ++k) {
        product *= std::max(lambda[k], 0.0);
        sum += std::min(lambda[k], 0.0);
      }
      REQUIRE(near(values[i], product + sum));
      REQUIRE(slopes[hessian_slot(0, 0)][i] >= 0);
    }
  }
}

TEST_CASE("with negative eps the elliptic form is mirrored, down to eps = 0") {
  Problem problem = built_in("monge-ampere", 2, "0");
  CHECK(near(evaluate(problem, with_hessian(-2, -3), 1, Form::elliptic).value, -5));
  problem.eps = -1e-3;
  CHECK(near(evaluate(problem, with_hessian(2, -3), 1, Form::elliptic).value, -2));
  const auto equation = equations::Model(problem).equation(Form::elliptic);
  equation->bind({{"eps", 0}}, 1);
  CHECK(near(evaluate(*equation, {}, with_hessian(-2, -3)).value, 6));
}

TEST_CASE("values and derivatives stay finite at singular states and beside undefined branches") {
  for (const std::string term :
       {"sqrt(grad2)", "grad2^0.5", "grad2^0.3*lap", "grad2^1.5", "abs(ux)", "hypot(ux, uy)", "cbrt(u)",
        "atan2(ux, uy)", "abs(u)^(1 + ux)", "acos(1 + u)", "lmin", "lmax", "det", "inflap",
        "if(u > 0, log(u)*lap, ux)", "if(u <= 0, uy, exp(1/u))", "max(1, sqrt(u - 1)*det)",
        "min(log(u - 1)^2, u)", "if(x > 2, sqrt(x - 2)*uxx, 0)"}) {
    for (const int dimension : {2, 3}) {
      for (const Form form : {Form::plain, Form::elliptic}) {
        for (const State& state :
             {State{}, with_hessian(1, 1, 1), with_hessian(0, 0, 1), with_hessian(-1, 2, 2)}) {
          CAPTURE(term);
          const Linearisation result =
              evaluate(typed("lap + " + term, dimension), state, dimension - 2, form);
          REQUIRE(std::isfinite(result.value));
          REQUIRE(std::ranges::all_of(result.slope, [](double slope) { return std::isfinite(slope); }));
        }
      }
    }
  }
}

}  // namespace
}  // namespace specvmm::testing
