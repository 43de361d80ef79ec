#include <doctest/doctest.h>

#include <limits>

#include "equations/evaluation.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::testing {
namespace {

using equations::Model;

void check_error(const Problem& problem, const std::string& option, const std::string& part) {
  CAPTURE(part);
  try {
    validate(problem);
    FAIL_CHECK("the problem was accepted");
  } catch (const InvalidInput& error) {
    CAPTURE(error.reason());
    CHECK(error.option() == option);
    CHECK(error.reason().find(part) != std::string::npos);
  }
}

template <class Member, class Value>
Problem with(Problem problem, Member Problem::*member, const Value& value) {
  problem.*member = value;
  return problem;
}

Problem with(Problem problem, const std::string& name, const Expression& value) {
  problem.parameters.insert_or_assign(name, value);
  return problem;
}

/// Each coefficient's option, with "+" if it is a source and "?" if it is conditional.
std::string coefficients_of(const Problem& problem) {
  const auto equation = Model(problem).equation(Form::plain);
  std::string text;
  for (const equations::Coefficient& entry : equation->coefficients()) {
    text += entry.option + (entry.is_source ? "+" : "") + (entry.is_conditional ? "? " : " ");
  }
  return text;
}

TEST_CASE("bad problems are refused, with the option and the cause") {
  const Problem good = built_in("monge-ampere");
  const double infinity = std::numeric_limits<double>::infinity();
  check_error({}, "equation", "no equation");
  check_error(with(good, &Problem::pde, "lap"), "equation", "not both");
  check_error(built_in("monge-amper"), "equation", "Did you mean 'monge-ampere'?");
  check_error(with(good, &Problem::equation, "gauss"), "set K", "--K");
  check_error(with(good, &Problem::equation, "p-laplace"), "set p", "--p");
  check_error(with(built_in("gauss"), &Problem::f, 1), "f", "gauss has no f");
  check_error(with(built_in("gauss"), "K", infinity), "set K", "not a finite number");
  check_error(with(built_in("p-laplace"), "p", 1), "set p", "p > 1, but it is 1");
  check_error(with(built_in("p-laplace"), "p", "2 + x"), "set p", "varies");
  check_error(with(built_in("pucci-max", 3), "alpha", 0.4), "set alpha", "1/d");
  check_error(with(good, "unused", "1 +"), "set unused", "column 4");
  check_error(with(good, &Problem::eps, std::nan("")), "eps", "not a finite number");
  check_error(with(built_in("gauss", 3), &Problem::eps, -1), "eps", "none in 1-D or 3-D");
  check_error(with(built_in("pucci-min"), &Problem::eps, -1), "eps", "needs eps >= 0");
  check_error(typed("ux = u"), "pde", "no second derivative");
  for (const char* flat : {"lap == 1", "det >= 1", "sign(lap) = u", "lap - lap = 1"}) {
    check_error(typed(flat), "pde", "a single =");
  }
  check_error(typed("lap = 1 = u"), "pde", "only once");
  check_error(typed("lap + uzz"), "pde", "2-D");
  check_error(with(typed("lap = 1"), &Problem::f, "x"), "f", "does not use it");
  check_error(with(good, &Problem::g, "u"), "g", "depends on the solution");
  check_error(with(good, &Problem::exact, "t"), "exact", "time-dependent");
  check_error(with(with(good, &Problem::bc_value, "1/eps"), &Problem::eps, 0), "bc-value", "not finite");
  check_error(typed("lap", 4), "domain", "2 or 3");
  using Box = std::vector<Interval>;
  check_error(with(good, &Problem::domain, Box{{0, 1}, {2, 2}}), "domain", "2:2 in y is empty");
  check_error(with(good, &Problem::domain, Box{{-1e308, 1e308}, {0, 1}}), "domain", "not finite");
  check_error(with(good, &Problem::domain, Box{{0, 1}, {0, "x"}}), "domain", "position");
}

TEST_CASE("numbers survive the trip through text") {
  for (const double value : {0.1, -1.0 / 3, 1e22, 5e-324, 2.2250738585072014e-308, 1.7976931348623157e308}) {
    CHECK(formula::constant(Expression(value).text(), "") == value);
  }
}

TEST_CASE("parameters that are numbers can vary, and the others are substituted") {
  Problem problem = with(with(with(built_in("pucci-max", 3, "c*t"), "L", "1/2"), "c", "L*x"), "spare", 1);
  problem.domain[0] = {"-L", "L"};
  const Model model(problem, true);
  formula::Parameters parameters{{"L", 0.5}, {"alpha", 1.0 / 6}, {"eps", 1e-3}, {"spare", 1}, {"t", 0}};
  CHECK(model.parameters() == parameters);
  CHECK(model.warnings() == std::vector<std::string>{"the parameter 'spare' is not used"});
  for (const char* name : {"L", "alpha", "t"}) CHECK(model.equation_uses(name));
  CHECK_FALSE(model.equation_uses("eps"));
  CHECK(model.domain_uses("L"));
  CHECK_FALSE(model.domain_uses("alpha"));
  CHECK_FALSE(model.has_determinant());

  parameters["L"] = 2;
  parameters["alpha"] = 1.0 / 3;
  parameters["t"] = 5;
  CHECK(model.admits(parameters));
  CHECK(model.region(parameters)->bounds()[0].lower == -2);
  const auto equation = model.equation(Form::plain);
  equation->bind(parameters, 1);
  CHECK(near(evaluate(*equation, parameters, {{0, 0, 0, 0, 12}}).value, 4 - 2 * 0.3 * 5));

  parameters["alpha"] = 0.34;
  CHECK_FALSE(model.admits(parameters));
  parameters["alpha"] = 0.1;
  parameters["L"] = -1;
  CHECK_FALSE(model.admits(parameters));
  CHECK_THROWS_AS((void)model.region(parameters), InvalidInput);
}

TEST_CASE("the largest parts that depend on position alone become coefficients") {
  CHECK(coefficients_of(built_in("monge-ampere", 2, "2")) == "");
  CHECK(coefficients_of(built_in("monge-ampere", 2, "exp(r^2)*(1 + x)")) == "f+ ");
  CHECK(coefficients_of(built_in("p-laplace")) == "f+ ");
  CHECK(coefficients_of(built_in("gauss")) == "set K+ ");
  CHECK(coefficients_of(with(typed("(1 + x)*det = 2*f"), &Problem::f, "sin(y)")) == "pde f+ ");
  CHECK(coefficients_of(typed("lap = exp(x*u)")) == "pde ");
  CHECK(coefficients_of(typed("x*lap = x")) == "pde ");
  CHECK(coefficients_of(typed("lap = u/x")) == "pde ");
  CHECK(coefficients_of(typed("if(x > 0.5, sqrt(y)*lap, lap)")) == "pde pde? ");
}

TEST_CASE("a load parameter scales the load and nothing else") {
  const auto load_parameter = [](const Problem& problem) {
    return Model(with(problem, "c", 2)).load_parameter().value_or("none");
  };
  CHECK(load_parameter(built_in("gauss", 2, "2.1")) == "K");
  CHECK(load_parameter(built_in("gauss", 3, "c*(1 + x)")) == "c");
  CHECK(load_parameter(typed("lap + c*exp(u) = c*x")) == "c");
  for (const char* pde : {"lap = c^2", "lap = c + 1", "c*lap = c", "lap = 1/c", "exp(lap) = c", "lap = 0"}) {
    CHECK(load_parameter(typed(pde)) == "none");
  }
  CHECK(load_parameter(with(typed("lap = c"), &Problem::g, "c")) == "none");
  CHECK(load_parameter(built_in("p-laplace", 2, "p")) == "none");
}

TEST_CASE("an equation with thousands of terms is differentiated") {
  std::string pde = "lap";
  for (int k = 0; k < 6000; ++k) pde += "+u*" + std::to_string(k) + "*ux";
  const Linearisation result = evaluate(typed(pde), {{1, 2}});
  CHECK(result.value == 6000.0 * 5999);
  CHECK(result.slope[1] == 3000.0 * 5999);
}

}  // namespace
}  // namespace specvmm::testing
