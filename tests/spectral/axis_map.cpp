#include <doctest/doctest.h>

#include <cmath>

#include "spectral/grid.hpp"

namespace specvmm::spectral {
namespace {

const std::array<AxisMap, 6> maps{
    {{1.2}, {0, {3, 3}}, {0, {1, 3}}, {0, {3, 2}}, {.width = 0.2}, {.focus = -0.4, .width = 0.3}}};

TEST_CASE("A map's inverse, slope and bend agree with its positions") {
  constexpr double h = 1e-5;
  for (const AxisMap& map : maps) {
    CHECK((map.position(-1) == -1 && map.position(1) == 1));
    for (const double t : {-0.97, -0.5, 0.0, 0.3, 0.97}) {
      CHECK(std::abs(map.variable(map.position(t)) - t) < 1e-12);
      CHECK(map.slope(t) == doctest::Approx((map.position(t + h) - map.position(t - h)) / (2 * h)));
      CHECK(map.bend(t) == doctest::Approx(std::log(map.slope(t + h) / map.slope(t - h)) / (2 * h)));
    }
  }
}

TEST_CASE("Derivatives and interpolation are right under every map") {
  for (const AxisMap& map : maps) {
    const Grid grid({{Basis::legendre, 49, map}, {Basis::legendre, 2, {}}});
    Vector values;
    for (const double s : grid.axis(0).positions()) values.insert(values.end(), 3, std::exp(s));
    Vector second(values.size());
    grid.axis(0).full().second.apply(grid.full(), 0, values.data(), second.data());
    for (const std::size_t node : {30, 75, 120})
      CHECK(second[node] == doctest::Approx(values[node]).epsilon(1e-8));
    for (const double s : {-1.0, -0.9, 0.2, 1.0}) {
      for (const int order : {0, 1, 2})
        CHECK(std::abs(grid.evaluate(values, {{s}, {0.0}}, {order})[0] - std::exp(s)) <
              std::array{1e-13, 1e-5, 1e-2}[order]);
    }
    const Grid plain({{Basis::legendre, 20, {}}, {Basis::legendre, 2, {}}});
    CHECK(grid.interpolate(values, plain)[9] ==
          doctest::Approx(std::exp(plain.axis(0).positions()[3])).epsilon(1e-12));
  }
}

}  // namespace
}  // namespace specvmm::spectral
