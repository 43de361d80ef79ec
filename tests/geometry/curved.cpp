#include "geometry/curved.hpp"

#include <doctest/doctest.h>
#include <numbers>
#include "equations/model.hpp"
#include "geometry/field.hpp"
#include "refinement/resolution.hpp"
#include "shapes.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::testing {
namespace {

using geometry::Point;

std::shared_ptr<const geometry::Region> region_named(const std::string& shape) {
  Problem problem;
  problem.pde = "lap";
  problem.shape = shape;
  const equations::Model model(problem);
  return model.region(model.parameters());
}

geometry::Mesh mesh_in(const std::shared_ptr<const geometry::Region>& region,
                       const std::vector<int>& degree) {
  spectral::Resolution resolution =
      refinement::with_degrees(refinement::coarsest(*region, Basis::legendre, {}), degree);
  for (spectral::AxisSpec& axis : resolution)
    axis.ends = is_round(axis.role) ? spectral::periodic : axis.ends;
  return {resolution, region};
}

TEST_CASE("A chart's inverse, derivatives and bounds agree with it") {
  for (const ShapeKind kind : shape_kinds) {
    const std::string text = TestShape{kind, {0.3, -0.2, 0.1}, 0.7, 1}.text();
    INFO(text);
    const auto region = region_named(text);
    const int d = region->dimension();
    for (int k = 0; k < 200; ++k) {
      const Point s{k % 10 == 0 ? 1 : std::abs(std::sin(1.7 * k)), std::sin(2.3 * k),
                    d == 3 ? std::sin(0.9 * k) / 2 : 0};
      const geometry::ChartTaylor chart = region->taylor(s);
      const geometry::Location found = region->locate(chart.point);
      CHECK(found.is_inside);
      CHECK(found.position[0] == doctest::Approx(s[0]).epsilon(1e-10));
      std::array<Bounds, 3> cell{};
      Point corner = s;
      for (int a = 0; a < d; ++a) {
        cell[a] = {s[a] - 0.04, s[a]};
        corner[a] -= 0.04 * (k >> a & 1);
        std::array<Point, 2> moved{s, s};
        moved[0][a] -= 1e-6;
        moved[1][a] += 1e-6;
        for (int i = 0; i < d; ++i)
          CHECK(std::abs((region->point(moved[1])[i] - region->point(moved[0])[i]) / 2e-6 -
                         chart.first[a][i]) < 1e-6);
      }
      for (int i = 0; i < d; ++i) {
        const double x = region->point(corner)[i];
        const formula::Tangent tangent = as_curved(*region).tangents(cell)[i];
        CHECK(geometry::contains(region->enclose(cell)[i], x));
        CHECK(std::abs(x - tangent.middle) <= tangent.reach() + 1e-14);
      }
      Point beyond = region->point({1, s[1], s[2]});
      combine(1, beyond, 1e-8, region->normal({1, s[1], s[2]}, 0, 1), beyond);
      CHECK(!region->locate(beyond).is_inside);
    }
  }
}

TEST_CASE("Volumes and bounds are exact") {
  constexpr double pi = std::numbers::pi;
  for (const auto& [text, volume, right] : std::vector<std::tuple<std::string, double, double>>{
           {"disk(2, 1, 1)", 4 * pi, 3},
           {"annulus(1, 2)", 3 * pi, 2},
           {"polar(1 + 0.3*cos(5*theta))", 1.045 * pi, 1.3},
           {"curve(2*sin(theta + 1), cos(theta + 1))", 2 * pi, 2},
           {"ellipse(1, 2),1:4", 6 * pi, 1},
           {"ellipsoid(1, 2, 3)", 8 * pi, 1}}) {
    const std::string name = text;
    INFO(name);
    const geometry::Mesh mesh = mesh_in(region_named(text), {31});
    CHECK(mesh.volume_integral(Vector(mesh.full().size(), 1)) == doctest::Approx(volume).epsilon(1e-13));
    CHECK(mesh.region().bounds()[0].upper == doctest::Approx(right).epsilon(1e-14));
  }
}

TEST_CASE("The centre and the poles lose no accuracy in values, gradients or Hessians") {
  for (const std::string text :
       {"ellipse(1, 0.5)", "polar(1 + 0.1*cos(2*theta))", "disc(1),-1:1", "ellipsoid(0.7, 0.8, 1)"}) {
    INFO(text);
    const geometry::Mesh mesh = mesh_in(region_named(text), {31, 64, 40});
    const Point slope{0.9, -0.7, mesh.dimension() == 3 ? 0.5 : 0};
    const std::vector<Vector> points = mesh.region().points(mesh.positions());
    Vector all(points[0].size());
    for (int a = 0; a < mesh.dimension(); ++a) combine(1, all, slope[a], points[a], all);
    for (double& value : all) value = std::exp(value);
    Vector wrapped = all;
    mesh.wrap(wrapped.data());
    combine(1, wrapped, -1, all, wrapped);
    CHECK(max_abs(wrapped) < 1e-14);

    const geometry::Field field(mesh, all);
    for (const Point& point : {Point{}, Point{1e-9, -1e-12, 0}, Point{0, 0, 1}, Point{1e-8, 0, -0.5}}) {
      for (const std::array<int, 3> orders :
           {std::array{0, 0, 0}, {1, 0, 0}, {0, 2, 0}, {1, 1, 0}, {1, 0, 1}}) {
        if (orders[2] > 0 && mesh.dimension() == 2) continue;
        double exact = std::exp(dot(point, slope));
        for (int a = 0; a < 3; ++a) exact *= std::pow(slope[a], orders[a]);
        CHECK(std::abs(field.at({point.begin(), point.begin() + mesh.dimension()}, orders) - exact) < 1e-8);
      }
    }
  }
}

TEST_CASE("Convexity is that of the boundary") {
  for (const char* text :
       {"ellipse(10, 1)", "polar((cos(theta)^4 + sin(theta)^4)^(-1/4))", "polar(1 + 0.09*cos(3*theta))"})
    CHECK(region_named(text)->is_convex());
  for (const char* text : {"annulus(1, 2)", "polar(1 + 0.11*cos(3*theta)),0:1"})
    CHECK(!region_named(text)->is_convex());
}

}  // namespace
}  // namespace specvmm::testing
