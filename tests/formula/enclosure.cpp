#include <doctest/doctest.h>

#include <random>

#include "data/features.hpp"
#include "equations/parsed_problem.hpp"
#include "geometry/box.hpp"

namespace specvmm::formula {
namespace {

Enclosure enclosure_of(const std::string& text) {
  return equations::compile_function(text, "f", 2, {}, {}).formula.enclosure();
}

constexpr Extent unit_square{{{0, 1}, {0, 1}, {0, 0}, {0, 0}}};

TEST_CASE("Bounds on a cell hold every value in it") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> place(-3, 3);
  std::uniform_real_distribution<double> share(0, 1);
  for (const std::string text :
       {"x*y - x/y", "x^2 - y^3 + x^-1", "abs(x)^y", "sin(3*x)*cos(2*y) + tan(x)", "exp(-x*x)*cosh(y)",
        "sqrt(x) + log(y)", "hypot(x, y) - atan2(y, x)", "if(x < y, min(x, 1), max(y, -1))",
        "floor(x) + sign(y) + (x >= y)", "asin(x) + acos(y) + erf(x*y)"}) {
    const Enclosure formula = enclosure_of(text);
    std::vector<Bounds> bounds;
    std::vector<double> values;
    int outside = 0;
    for (int trial = 0; trial < 2000; ++trial) {
      Extent cell{};
      Place point{};
      for (int a = 0; a < 2; ++a) {
        cell[a].lower = place(random);
        cell[a].upper = cell[a].lower + 3 * std::pow(share(random), 3);
        point[a] = std::lerp(cell[a].lower, cell[a].upper, share(random));
      }
      formula.bound(cell, bounds);
      formula.evaluate(point, values);
      const double slack = 1e-12 * (1 + std::abs(values.back()));
      outside +=
          values.back() < bounds.back().lower - slack || values.back() > bounds.back().upper + slack ? 1 : 0;
    }
    CHECK_MESSAGE(outside == 0, text);
  }
}

TEST_CASE("A peak or a disc is found at any width, under a much larger smooth part") {
  for (const char* width : {"1e-2", "1e-5", "1e-9"}) {
    for (const std::string shape : {"exp(-s^2)", "(s < 1)", "max(1 - s, 0)", "1/(1 + s^4)"}) {
      INFO(shape, " of width ", std::string(width));
      const auto [formula, numbers] =
          equations::compile_function("1e6*sin(3*x + y) + " + shape, "f", 2,
                                      {{"s", std::string("hypot(x - 0.317, y - 0.771)/") + width}}, {});
      const std::vector<data::Feature> found =
          data::narrow_features(formula, numbers, geometry::Box({{}, {}}), unit_square);
      CHECK(std::ranges::any_of(found, [&](const data::Feature& feature) {
        return std::hypot(feature.point[0] - 0.317, feature.point[1] - 0.771) < 2 * std::stod(width) &&
               std::ranges::min(feature.width) < 10 * std::stod(width);
      }));
    }
  }
}

TEST_CASE("Broad shapes are not narrow features") {
  for (const std::string text : {"exp(3*x*y)", "(x > y)", "abs(x - 0.3)",
                                 "div(grad(sin(2*x + y))/sqrt(1 + dx(sin(2*x + y)*exp(y)/4)^2))"})
    CHECK_MESSAGE(data::find_features(enclosure_of(text), unit_square).narrow.empty(), text);
}

TEST_CASE("Switches are located to rounding") {
  const std::vector<Bounds> found =
      data::find_switches(enclosure_of("y*(abs(x - 0.3) < 1e-7)"), unit_square, 0);
  REQUIRE(found.size() == 2);
  for (int k = 0; k < 2; ++k) CHECK(std::abs(found[k].lower - (0.3 + (2 * k - 1) * 1e-7)) < 1e-13);
}

}  // namespace
}  // namespace specvmm::formula
