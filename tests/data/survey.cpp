#include <doctest/doctest.h>

#include <cmath>

#include "samplers.hpp"

using namespace specvmm::data;

namespace {

template <class Function>
Survey look(int dimension, Function f) {
  return survey(dimension, sampler_of(dimension, f));
}

}  // namespace

TEST_CASE("smooth data is not rough, whatever its offset and scale") {
  for (int dimension = 1; dimension <= 3; ++dimension) {
    for (const double offset : {0.0, 1e3, 1e9}) {
      CHECK_FALSE(
          look(dimension, [=](double x, double y, double z) { return offset + 1 / (5 + x + y + z); }).rough);
    }
    CHECK_FALSE(look(dimension, [](double x, double, double) { return 1e-30 * std::sin(12 * x); }).rough);
    CHECK_FALSE(look(dimension, [](double, double, double) { return 0.0; }).rough);
    CHECK_FALSE(look(dimension, [](double x, double, double) { return (1 + x) - x; }).rough);
  }
}

TEST_CASE("the survey's degree follows each axis") {
  const Survey found =
      look(2, [](double x, double y, double) { return 1e6 + std::cos(30 * std::acos(x)) + y * y; });
  CHECK_FALSE(found.rough);
  CHECK(found.degree[0] == 31);
  CHECK(found.degree[1] == 3);
}

TEST_CASE("kinks, jumps and singularities are rough, even on a large offset") {
  for (int dimension = 1; dimension <= 3; ++dimension) {
    CHECK(look(dimension, [](double x, double, double) { return 1e9 + std::abs(x - 0.2); }).rough);
    CHECK(look(dimension, [](double x, double y, double z) {
            return x * x + y * y + z * z < 0.01 ? 1 : 0;
          }).rough);
    const Survey singular = look(dimension, [](double x, double, double) { return 1 / std::sqrt(1 + x); });
    CHECK(singular.rough);
    CHECK_FALSE(singular.not_finite);
  }
}

TEST_CASE("a narrow spike is seen wherever it is") {
  for (int i = 0; i < 40; ++i) {
    const double a = 0.95 * std::sin(i);
    const double b = 0.95 * std::sin(7 * i);
    const auto spike = [=](double x, double y, double) {
      return x + std::exp(-std::pow(std::hypot(x - a, y - b) / 0.006, 2));
    };
    CHECK(look(2, spike).rough);
  }
}

TEST_CASE("a region where the data is undefined is reported, but a removable gap is not") {
  const Survey found = look(2, [](double, double y, double) { return std::sqrt(0.9 - y); });
  REQUIRE(found.not_finite);
  CHECK(found.not_finite.value_or(std::array<double, 3>{})[1] > 0.9);
  CHECK_FALSE(look(2, [](double x, double y, double) { return std::sin(x - y) / (x - y); }).not_finite);
}
