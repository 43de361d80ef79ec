#include <doctest/doctest.h>
#include "galerkin/fixture.hpp"
#include "manufactured.hpp"
#include "refinement/resolution.hpp"
#include "shapes.hpp"
#include "solvers/newton.hpp"

namespace specvmm::testing {
namespace {

spectral::Resolution curved_grid(const Fixture& fixture, Basis basis, const std::vector<int>& degree) {
  const equations::Model& model = fixture.data.model;
  spectral::Resolution resolution =
      refinement::with_degrees(refinement::coarsest(*model.region(model.parameters()), basis, {}), degree);
  for (int a = 0; a < model.dimension(); ++a) resolution[a].ends = model.sides().ends(a);
  return resolution;
}

Problem typed_in(const std::string& shape, const std::string& pde, double eps, Condition condition) {
  Problem problem;
  problem.shape = shape;
  problem.pde = pde;
  problem.g = "x^2 + y^2/2";
  problem.eps = eps;
  problem.bc = condition;
  return problem;
}

TEST_CASE("The Jacobian is exact in every shape, under every condition") {
  for (const ShapeKind kind : shape_kinds) {
    const TestShape shape{kind, {}, 1};
    for (int variant = 0; variant < 6; ++variant) {
      Problem problem = typed_in(shape.text(), "lap + det/9 + uxy/3 + sin(ux) - u^3 + div((2 + u^2)*grad(u))",
                                 variant == 5 ? 0 : 1e-2, conditions[variant % 4]);
      if (variant > 3 || kind == ShapeKind::annulus || kind == ShapeKind::pipe)
        problem.side = {shape.oblique("outer", "x")};
      if (variant % 2 == 1 && (kind == ShapeKind::cylinder || kind == ShapeKind::pipe))
        problem.side.push_back(shape.oblique("zmin", "y"));
      INFO(problem.shape, ", variant ", variant);
      const Fixture fixture(problem);
      CHECK(jacobian_error(
                galerkin::EllipticSystem(fixture.data, curved_grid(fixture, bases[variant % 2], {7, 10, 6}),
                                         {}, fixture.state),
                1e-4, 1e-8) < 1e-5);
    }
  }
}

TEST_CASE("The root form's Jacobian is exact on graded curved grids") {
  for (const char* shape : {"ellipse(1, 0.6)", "polar(1 + 0.1*cos(theta)),0:1", "ball(1)"}) {
    INFO(std::string(shape));
    Problem problem = typed_in(shape, "det = 1 + grad2", 0, Condition::laplacian);
    const Fixture fixture(problem);
    spectral::Resolution resolution = curved_grid(fixture, Basis::legendre, {7, 10, 6});
    for (spectral::AxisSpec& axis : resolution) axis.map.power.fill(is_round(axis.role) ? 1 : 2);
    CHECK(jacobian_error(galerkin::EllipticSystem(fixture.data, resolution, {Form::root}, fixture.state),
                         1e-3) < 1e-5);
  }
}

int iterations_at(const Fixture& fixture, int degree) {
  const auto system = fixture.linearised(curved_grid(fixture, Basis::legendre, {degree}));
  Vector right(system->size());
  Vector x(right.size());
  system->precondition(random_vector(right.size(), 5), right);
  return solvers::Newton().solve_linear(*system, right, x, 1e-6).iterations;
}

TEST_CASE("Iterations do not grow with the degree in any shape" * doctest::test_suite("long")) {
  for (const ShapeKind kind : shape_kinds) {
    for (const double eps : {0.0, 1e-2}) {
      const TestShape shape{kind, {}, 1, 0.3};
      INFO(shape.text(), ", eps ", eps);
      const Fixture fixture(typed_in(shape.text(), "lap + exp(x)*uyy/2 - u", eps, Condition::laplacian));
      CHECK(iterations_at(fixture, shape.dimension() == 2 ? 96 : 40) <=
            1.3 * iterations_at(fixture, shape.dimension() == 2 ? 32 : 20) + 3);
    }
  }
}

TEST_CASE("Constant coefficients on a long ellipse are inverted exactly") {
  for (const char* shape : {"ellipse(10, 1)", "ellipse(1, 10),0:3",
                            "curve(cos(theta) + 0.3*sin(theta), cos(theta) + 0.1*sin(theta))"}) {
    for (const Condition condition : {Condition::laplacian, Condition::neumann}) {
      const bool is_plane = std::string(shape).back() == ')';
      INFO(std::string(shape));
      CHECK(iterations_at(Fixture(typed_in(shape, "lap - u", is_plane ? 1e-2 : 0, condition)), 32) <=
            (is_plane ? 2 : 6));
    }
  }
}

}  // namespace
}  // namespace specvmm::testing
