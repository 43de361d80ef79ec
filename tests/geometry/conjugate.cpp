#include "geometry/conjugate.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "data/blur.hpp"
#include "geometry/box.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::geometry {
namespace {

using Points = std::array<const double*, 3>;

template <class Value>
Function pointwise(Value value) {
  return [value](std::size_t count, const Points& points, double* values) {
    for (std::size_t i = 0; i < count; ++i)
      values[i] = value(points[0][i], points[1][i], points[2] != nullptr ? points[2][i] : 0);
  };
}

Field field_of(const Function& function, int dimension, double q) {
  spectral::Resolution resolution{
      {Basis::legendre, 41, {q}}, {Basis::legendre, 36, {}}, {Basis::legendre, 33, {q}}};
  std::vector<Bounds> box{{0, 1}, {-1, 2}, {0.5, 1}};
  resolution.resize(dimension);
  box.resize(dimension);
  const Mesh mesh(resolution, make_box(box));
  return {mesh, spectral::tabulate(function, Box(box).lines(mesh.positions())), 3};
}

TEST_CASE("A local interpolant has a field's derivatives") {
  const Function function =
      pointwise([](double x, double y, double z) { return std::sin(4 * x + y * y + x * z); });
  for (const int dimension : {2, 3}) {
    for (const double q : {0.0, 1.37}) {
      const Field field = field_of(function, dimension, q);
      const LocalInterpolant local(field);
      for (const Point& point : {Point{0.31, 0.2, 0.77}, Point{1, -0.999, 0.5}, Point{0.004, 1.7, 0.98}}) {
        const Taylor taylor = local(point);
        const std::vector<double> at(point.begin(), point.begin() + dimension);
        CHECK(std::abs(taylor.value + 3 - field.at(at)) < 1e-13);
        for (int a = 0; a < dimension; ++a) {
          std::array<int, 3> orders{};
          ++orders[a];
          CHECK(std::abs(taylor.gradient[a] - field.at(at, orders)) < 1e-10);
          for (int b = 0; b < dimension; ++b) {
            std::array<int, 3> both = orders;
            ++both[b];
            CHECK(std::abs(taylor.hessian[a][b] - field.at(at, both)) < 1e-6);
          }
        }
      }
    }
  }
}

TEST_CASE("The conjugate of a sum of exponentials is the entropy") {
  const Function function = pointwise([](double x, double y, double) { return std::exp(x) + std::exp(y); });
  const Conjugate conjugate(std::make_shared<const Field>(field_of(function, 2, 0)),
                            {{1, std::exp(1)}, {std::exp(-1), std::exp(2)}});
  const Coordinates points{spectral::evenly_spaced(conjugate.box()[0], 5),
                           spectral::evenly_spaced(conjugate.box()[1], 7)};
  const auto distance = [&](std::array<int, 3> derivative, const Function& exact) {
    Vector values = conjugate.sample(points, derivative);
    combine(1, values, -1, spectral::tabulate(exact, points), values);
    return max_abs(values);
  };
  CHECK(distance({}, pointwise([](double p, double q, double) {
                   return p * std::log(p) - p + q * std::log(q) - q - 3;
                 })) < 1e-12);
  CHECK(distance({0, 1}, pointwise([](double, double q, double) { return std::log(q); })) < 1e-10);
  CHECK(distance({2, 0}, pointwise([](double p, double, double) { return 1 / p; })) < 1e-7);
}

TEST_CASE("Blurring damps a cosine, and turns a jump into the error function") {
  constexpr double width = 0.05;
  constexpr double deviation = 2 * width;
  constexpr double k = 2 * std::numbers::pi;
  for (const int dimension : {2, 3}) {
    const Coordinates points(dimension, spectral::evenly_spaced({-1, 1}, 23));
    const auto distance = [&](const Function& function, double jump, const Function& exact) {
      Vector values = spectral::tabulate(data::blur(dimension, function, width, jump), points);
      combine(1, values, -1, spectral::tabulate(exact, points), values);
      return max_abs(values);
    };
    const auto cosine = [](double size) {
      return pointwise([size](double, double y, double) { return size * std::cos(k * y); });
    };
    CHECK(distance(cosine(1), INFINITY, cosine(std::exp(-k * k * deviation * deviation / 2))) < 1e-4);
    CHECK(distance(pointwise([](double x, double, double) { return x > 0.123 ? 1.0 : 0.0; }), 0.1,
                   pointwise([](double x, double, double) {
                     return std::erfc((0.123 - x) / (std::sqrt(2) * deviation)) / 2;
                   })) < 6e-3);
  }
}

}  // namespace
}  // namespace specvmm::geometry
