#include "io/gridded/data.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "io/gridded/spline.hpp"
#include "io/text/encoding.hpp"
#include "io/text/rows.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::io {
namespace {

using Nodes = std::vector<double>;

/// From 0 to 1, twice as dense at one end as at the other.
Nodes uneven(int count) {
  Nodes nodes(count);
  for (int i = 0; i < count; ++i) nodes[i] = std::exp2(i / (count - 1.0)) - 1;
  return nodes;
}

template <class F>
std::vector<double> tabulate(const Nodes& xs, const Nodes& ys, F f) {
  std::vector<double> values;
  for (const double x : xs) {
    for (const double y : ys) values.push_back(f(x, y));
  }
  return values;
}

double value_at(const Spline& spline, double x, double y) {
  double value = 0;
  spline.evaluate(1, {&x, &y, nullptr}, &value);
  return value;
}

TEST_CASE("a spline through smooth values converges at order 8") {
  const auto f = [](double x, double y) { return std::sin(5 * x + 3 * y); };
  const auto error = [&](int count) {
    const Nodes nodes = uneven(count);
    const Spline spline({nodes, nodes}, tabulate(nodes, nodes, f));
    CHECK(spline.degree(0) + spline.degree(1) == 14);
    return std::ranges::max(tabulate(uneven(173), uneven(97), [&](double x, double y) {
      return std::abs(value_at(spline, x, y) - f(x, y));
    }));
  };
  CHECK(error(41) < 1e-8);
  CHECK(error(41) < error(21) / 150);
}

TEST_CASE("a spline through noise is cubic, and passes through every value") {
  std::mt19937 random(1);
  for (const int count : {2, 3, 4, 5, 7, 30}) {
    const Nodes xs = uneven(count);
    const Nodes ys = uneven(12);
    const auto values = tabulate(xs, ys, [&](double, double) { return static_cast<double>(random() % 100); });
    const Spline spline({xs, ys}, values);
    CHECK(spline.degree(0) == std::min<std::size_t>(3, count - 1));
    const auto found = tabulate(xs, ys, [&](double x, double y) { return value_at(spline, x, y); });
    CHECK(std::ranges::equal(values, found, [](double a, double b) { return std::abs(a - b) < 1e-11; }));
  }
}

TEST_CASE("an array in memory may have descending coordinates, and is not evaluated beyond them") {
  const Function f =
      interpolate(make_data("a", {2, 3}, {1, 2, 4, 11, 12, 14}, {{1, 0}, {3, 2, 0}}), {{0, 1}, {0, 3}});
  double x = 0.25;
  const double y = 1;
  double value = 0;
  f(1, {&x, &y, nullptr}, &value);
  CHECK(value == doctest::Approx(10.5).epsilon(1e-14));
  x = 1.01;
  CHECK_THROWS_WITH_AS(f(1, {&x, &y, nullptr}, &value), doctest::Contains("does not cover"), InvalidInput);
  CHECK_THROWS_WITH_AS(make_data("a", {2, 2}, {1, 2, 3}), doctest::Contains("do not fill"), InvalidInput);
  CHECK_THROWS_WITH_AS(make_data("a", {2, 2}, {1, 2, 3, 4}, {{0, 1}}), doctest::Contains("do not match"),
                       InvalidInput);
  CHECK_THROWS_WITH_AS(make_data("a", {2, 2}, {1, 2, 3, 4}, {{0, 1}, {1, 1}}), doctest::Contains("along y"),
                       InvalidInput);
}

TEST_CASE("text in a CSV row stays text") {
  CHECK(csv_line({"-1e-3", "-x", "\t=1+1", "@a", "a;=b", "say \"so\"", "\xC0\x80"}) ==
        "-1e-3,'-x,\"'\t=1+1\",'@a,\"a;=b\",\"say \"\"so\"\"\",\uFFFD\uFFFD\n");
  CHECK(decode_text(std::string("\xFF\xFE\x3D\xD8\x00\xDE\r\0\x00\xD8", 10), "t") == "\U0001F600\n\uFFFD");
}

}  // namespace
}  // namespace specvmm::io
