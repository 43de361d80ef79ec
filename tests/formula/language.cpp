#include <doctest/doctest.h>
#include <fmt/format.h>

#include <numbers>

#include "formula/parser.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::formula {
namespace {

double at_point(const std::string& text, const Definitions& definitions = {}) {
  Scope scope(2, {{"eps", 0.5}}, definitions);
  const NodeId root = scope.parse(text, "g", Kind::position);
  const double x = 3;
  const double y = 4;
  double value = 0;
  Formula(scope.graph(), root).evaluate(scope.numbers(), 1, {&x, &y}, &value);
  return value;
}

std::string error_of(const std::string& text, const Definitions& definitions = {}) {
  try {
    return fmt::format("no error, but {}", at_point(text, definitions));
  } catch (const InvalidInput& error) {
    return error.what();
  }
}

void check_error(const std::string& text, const std::string& part, const Definitions& definitions = {}) {
  const std::string message = error_of(text, definitions);
  CAPTURE(message);
  CHECK(message.find(part) != std::string::npos);
}

std::string repeated(const std::string& text, int count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

TEST_CASE("formulas have their mathematical values") {
  const std::pair<const char*, double> cases[] = {{"-x^2", -9},
                                                  {"2^-1", 0.5},
                                                  {"2^3^2", 512},
                                                  {"x**2", 9},
                                                  {"-2^-y", -0.0625},
                                                  {"x - y - 1", -2},
                                                  {"24/x/y", 2},
                                                  {"1 + 2*x", 7},
                                                  {"x*-y", -12},
                                                  {"+x", 3},
                                                  {"r", 5},
                                                  {"y^1.5", 8},
                                                  {"y^-2.5", 1.0 / 32},
                                                  {"x^0", 1},
                                                  {"(-x)^7", -2187},
                                                  {"y^eps", 2},
                                                  {"−x × 1e−1", -0.3},
                                                  {".5 + 1. + 1E+1", 11.5},
                                                  {"x < y", 1},
                                                  {"x >= y", 0},
                                                  {"x == 3", 1},
                                                  {"x != 3", 0},
                                                  {"5 > y > x", 1},
                                                  {"0 < x < 2", 0},
                                                  {"1 + x ≤ y", 1},
                                                  {"if(x > y, 1, 2)", 2},
                                                  {"if(x < y, x, sqrt(-x))", 3},
                                                  {"if(x < y, x, 1/0)", 3},
                                                  {"min(y, x, 7)", 3},
                                                  {"max(1, x, y, 2)", 4},
                                                  {"max(log(-x), y)", 4},
                                                  {"min(y, log(-x))", 4},
                                                  {"hypot(x, y, 12)", 13},
                                                  {"pow(x, y)", 81},
                                                  {"sign(-x)*abs(-y)", -4},
                                                  {"cbrt(-9*x)", -3},
                                                  {"floor(x/2) + ceil(x/2)", 3},
                                                  {"ln(e^x) + log(exp(y))", 7},
                                                  {"log2(y) + log10(25*y)", 4},
                                                  {"atan2(x, 0)", std::numbers::pi / 2},
                                                  {"erf(x/3)", 0.8427007929497149},
                                                  {"\tx\n+\u00a0y ", 7},
                                                  {"sin(pi/2/x) + cos(pi/x) + tan(pi/y)", 2},
                                                  {"(asin(x/6) + acos(x/6) + atan(x/3))/pi", 0.75},
                                                  {"cosh(log(y)) + 2*sinh(log(y)) + tanh(log(x))", 6.675},
                                                  {"exp(asinh(x/y)) + exp(acosh(r/y)) + exp(atanh(x/r))", 6}};
  for (const auto& entry : cases) {
    INFO(std::string(entry.first));
    CHECK(at_point(entry.first) == doctest::Approx(entry.second).epsilon(1e-14));
  }
  CHECK(at_point("a + e", {{"a", "b*x"}, {"b", "1/3"}, {"e", "2"}}) == 3);
}

TEST_CASE("an error gives the column and a caret, counted in characters") {
  CHECK(error_of("1 − 2x") ==
        "g: an operator is missing before 'x' at column 6. Write products with *, as in 2*x.\n"
        "  1 − 2x\n"
        "       ^");
  const std::string message = error_of(repeated("x + ", 100) + "$" + repeated(" + y", 100));
  CHECK(message.ends_with(fmt::format("column 401.\n  ...{}${}...\n{:>46}", repeated("x + ", 10),
                                      repeated(" + y", 10).substr(0, 39), "^")));
}

TEST_CASE("errors name their cause") {
  const std::pair<const char*, const char*> cases[] = {{" ", "empty"},
                                                       {"x +", "ends where a value is expected at column 4"},
                                                       {"x * * y", "found '*'"},
                                                       {"2*(x + 1", "'(' is never closed at column 3"},
                                                       {"x)", "No bracket is open"},
                                                       {"0,5", "decimal mark"},
                                                       {"x = 1", "Compare with '=='"},
                                                       {"(x)(y)", "operator is missing"},
                                                       {"1.2.3", "operator is missing"},
                                                       {"2e", "operator is missing before 'e'"},
                                                       {"sqr(x)", "'sqrt'"},
                                                       {"arcsin(x)", "'asin'"},
                                                       {"x(1 + y)", "x*(...)"},
                                                       {"sin x", "sin(...)"},
                                                       {"sin(x, y)", "takes 1 argument but has 2"},
                                                       {"max(x)", "at least 2"},
                                                       {"xy", "'x*y'"},
                                                       {"Pi", "'pi'"},
                                                       {"speed", "give it with --set speed=VALUE"},
                                                       {"z", "2-D"},
                                                       {"1 + u", "only --pde, --f and --side"},
                                                       {"t", "time-dependent"},
                                                       {"f", "Only --pde"},
                                                       {"nan", "not a finite number"},
                                                       {"1e999", "outside the range"},
                                                       {"x + 1/0", "not finite at column 6"},
                                                       {"x*sqrt(-1)", "not finite at column 3"},
                                                       {"x/(2*eps - 1)", "not finite at column 2"},
                                                       {"|x|", "abs(x)"},
                                                       {"x²", "with ^"},
                                                       {"x\xff", "byte 0xff at column 2.\n  x?\n"}};
  for (const auto& entry : cases) check_error(entry.first, entry.second);
}

TEST_CASE("bad parameters are named") {
  check_error("a", "set a: the parameter is defined in terms of itself: a -> b -> a",
              {{"a", "b"}, {"b", "1 + a"}});
  check_error("a", "set b: unknown name 'c'", {{"a", "b"}, {"b", "c"}});
  check_error("a", "set a: the value is not finite", {{"a", "1/0"}});
  check_error("log(a)", "g: the value is not finite", {{"a", "0"}});
  check_error("a", "g: 'a' cannot be used", {{"a", "ux"}});
  check_error("sped", "Did you mean 'speed'?", {{"speed", "1"}});
  check_error("1", "'2a' is not a name", {{"2a", "1"}});
  for (const char* name : {"x", "z", "t", "eps", "pi", "uyx", "det", "sin", "f", "inf"}) {
    check_error("1", "is reserved", {{name, "1"}});
  }
}

TEST_CASE("formulas work up to the limits, and are refused beyond them") {
  CHECK(at_point(repeated("(", nesting_limit) + "x" + repeated(")", nesting_limit)) == 3);
  for (const char* opening : {"(", "-", "x^", "sin("}) {
    check_error(repeated(opening, 20'000) + "x", "more than 200 levels");
  }
  CHECK(at_point(repeated("x+", 49'999) + "x") == 150'000);
  check_error(repeated("x+", 50'000) + "x", "the limit is 100000");
  check_error("a + b + c", "100000 operations",
              {{"a", repeated("x+", 40'000) + "x"},
               {"b", repeated("y+", 40'000) + "y"},
               {"c", repeated("r+", 40'000) + "r"}});

  Definitions doubling{{"a0", "x"}};
  for (int k = 1; k < 999; ++k) doubling[fmt::format("a{}", k)] = fmt::format("a{0} + a{0}", k - 1);
  CHECK(at_point("a150", doubling) == std::ldexp(3, 150));
  check_error("a998", "more than 200 levels", doubling);
  doubling.insert({{"b", "1"}, {"c", "1"}});
  check_error("1", "the limit is 1000", doubling);
}

TEST_CASE("a formula knows what it uses, and follows its parameters") {
  Scope scope(3, {{"eps", 0.5}, {"t", 0}}, {{"a", "2"}, {"b", "a*t"}});
  const Formula radial(scope.graph(), scope.parse("r*b", "g", Kind::position));
  for (const char* name : {"x", "z", "a", "t"}) CHECK(radial.uses(name));
  CHECK_FALSE(radial.uses("eps"));
  const Formula uniform(scope.graph(), scope.parse("a/t", "g", Kind::position));
  CHECK_FALSE(uniform.uses_position());
  CHECK(uniform.value({{"a", 6}, {"t", 2}}) == 3);
  CHECK_THROWS_AS((void)uniform.value({}), Error);
  CHECK(Formula().value({}) == 0);
}

TEST_CASE("constants are formulas without names") {
  CHECK(constant("1/3", "tol") == 1.0 / 3);
  CHECK(constant("-pi/2", "tol") == -std::numbers::pi / 2);
  for (const char* text : {"", "x", "u", "eps", "nan", "inf", "1/0", "1e400", "exp(1000)", "1 2"}) {
    CHECK_THROWS_AS(constant(text, "tol"), InvalidInput);
  }
}

}  // namespace
}  // namespace specvmm::formula
