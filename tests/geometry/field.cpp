#include <doctest/doctest.h>

#include <cmath>

#include "geometry/box.hpp"
#include "geometry/field.hpp"

namespace specvmm::geometry {
namespace {

/// exp(x + 2y) at the nodes, plus 1000.
Field exponential(const Mesh& mesh) {
  const Coordinates positions = mesh.positions();
  Vector values(mesh.full().size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Point point = mesh.region().point(spectral::point_at(positions, i));
    values[i] = std::exp(point[0] + 2 * point[1]);
  }
  return {mesh, values, 1000};
}

TEST_CASE("A field is differentiated and integrated anywhere, and moves between grids") {
  const Mesh mesh({{Basis::legendre, 32, {}}, {Basis::chebyshev, 36, {1.0}}}, make_box({{-2, 1}, {0, 0.5}}));
  const Field field = exponential(mesh);
  for (const auto order : {std::array{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 2, 0}}) {
    const Vector values = field.sample({{-2, 0.3}, {0.1}}, order);
    const double offset = order == std::array{0, 0, 0} ? 1000 : 0;
    CHECK(std::abs(values[0] - offset - std::pow(2, order[1]) * std::exp(-1.8)) < 1e-9);
    CHECK(std::abs(values[1] - offset - std::pow(2, order[1]) * std::exp(0.5)) < 1e-9);
  }
  CHECK(field.range() == doctest::Approx(std::exp(2) - std::exp(-2)));
  CHECK(field.at_positions({{1}, {-1}})[0] == doctest::Approx(1000 + std::exp(1)).epsilon(1e-14));
  CHECK(mesh.volume_integral(field.values()) ==
        doctest::Approx((std::exp(1) - std::exp(-2)) * (std::exp(1) - 1) / 2).epsilon(1e-12));
  CHECK(distance(exponential(mesh.with({{Basis::legendre, 35, {1.0}}, {Basis::chebyshev, 33, {}}})), field) <
        1e-12);
}

TEST_CASE("A box contains its boundary, up to rounding, and only points of its own dimension") {
  const Box box({{0, 0.3}, {-1, 1}});
  CHECK(box.contains({0.1 + 0.2, -1}));
  CHECK(!box.contains({0.3001, 0}));
  CHECK(!box.contains({0.1, 0, 0}));
  CHECK(box.describe({0, 1}) == "(0.15, 1)");
}

}  // namespace

}  // namespace specvmm::geometry
