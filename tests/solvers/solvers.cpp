#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "solvers/bordered_system.hpp"

namespace specvmm::solvers {
namespace {

/// out = (1 + tridiagonal) in, not symmetric. The nearer `coupling` is to 1, the slower GMRES is.
Gmres::Operator convection(double coupling) {
  return [coupling](ConstSpan in, Span out) {
    for (std::size_t i = 0; i < in.size(); ++i) {
      out[i] = in[i] - coupling * (0.6 * (i > 0 ? in[i - 1] : 0) + 0.4 * (i + 1 < in.size() ? in[i + 1] : 0));
    }
  };
}

double true_reduction(const Gmres::Operator& a, ConstSpan b, ConstSpan x) {
  Vector residual(b.size());
  a(x, residual);
  combine(1, b, -1, residual, residual);
  return norm(residual) / norm(b);
}

/// Rᵢ = r(xᵢ, p), with P = 1.
class Pointwise final : public System, public Family {
 public:
  using Function = double (*)(double x, double p);
  Pointwise(Function value, Function slope) : value_(value), slope_(slope) {}

  System& system() override { return *this; }
  bool move_to(double p) override {
    p_ = p;
    return true;
  }
  [[nodiscard]] std::size_t size() const override { return slopes_.size(); }
  [[nodiscard]] double magnitude(ConstSpan /*x*/) const override { return 1; }
  void evaluate(ConstSpan x, Span residual) override {
    std::ranges::transform(x, residual.begin(), [this](double v) { return value_(v, p_); });
    std::ranges::transform(x, slopes_.begin(), [this](double v) { return slope_(v, p_); });
  }
  bool update_preconditioner(double /*iterations*/) override { return false; }
  void precondition(ConstSpan in, Span out) override { scale(1, in, out); }
  void apply(ConstSpan in, Span out) override { multiply(slopes_, in, out); }

 private:
  Function value_, slope_;
  double p_ = 0;
  Vector slopes_ = Vector(3);
};

/// x = p eˣ, whose branch p = x e⁻ˣ turns at x = 1, p = 1/e.
Pointwise bratu() {
  return {[](double x, double p) { return x - p * std::exp(x); },
          [](double x, double p) { return 1 - p * std::exp(x); }};
}

BranchPoint on_bratu(double x) { return {Vector(3, x), x * std::exp(-x), Vector(3, 1.0), 0}; }

TEST_CASE("GMRES takes one iteration for each distinct eigenvalue, and measures the inverse") {
  const Vector diagonal{0.01, 1, 2, 0.01, 1, 2, 2};
  const Vector b(diagonal.size(), 1.0);
  Vector x(b.size(), 7.0);
  const LinearReport report =
      Gmres().solve([&](ConstSpan in, Span out) { multiply(diagonal, in, out); }, b, x, 1e-10, 50);
  CHECK(report.iterations == 3);
  CHECK(report.amplification == doctest::Approx(100).epsilon(0.1));
  for (std::size_t i = 0; i < x.size(); ++i) CHECK(x[i] * diagonal[i] == doctest::Approx(1).epsilon(1e-10));
}

TEST_CASE("GMRES reports the true residual, across restarts and when it runs out") {
  const Vector b(600, 1.0);
  Vector x(b.size());
  Gmres gmres;
  const Gmres::Operator a = convection(0.999);
  const LinearReport full = gmres.solve(a, b, x, 1e-9, 20000);
  CHECK(full.iterations > Gmres::restart_length(b.size()));
  CHECK(true_reduction(a, b, x) <= 1.01e-9);
  const LinearReport cut = gmres.solve(a, b, x, 1e-9, 5);
  CHECK(cut.iterations == 5);
  CHECK(cut.reduction == doctest::Approx(true_reduction(a, b, x)));
}

TEST_CASE("GMRES gives 0 for b = 0, and claims nothing for a singular operator") {
  Vector x(4, 1.0);
  CHECK(Gmres().solve(convection(0.5), Vector(4), x, 1e-8, 10).iterations == 0);
  CHECK(max_abs(x) == 0);
  const auto zero = [](ConstSpan in, Span out) { scale(0, in, out); };
  CHECK_FALSE(Gmres().solve(zero, Vector(4, 1.0), x, 1e-8, 10).reduction < 0.9);
}

TEST_CASE("Newton converges in a few steps, and counts them") {
  Pointwise system([](double x, double) { return x * x - 2; }, [](double x, double) { return 2 * x; });
  Vector x{1, 1.5, 2};
  Newton newton;
  const NewtonReport report = newton.solve(system, x, {.tolerance = 1e-13});
  CHECK(report.converged);
  CHECK(report.steps <= 7);
  CHECK(newton.steps() == report.steps);
  for (const double root : x) CHECK(std::abs(root - std::sqrt(2)) <= 1e-13);
}

TEST_CASE("Damping brings Newton in from where full steps diverge") {
  Pointwise system([](double x, double) { return std::atan(x); },
                   [](double x, double) { return 1 / (1 + x * x); });
  Vector x(3, 10.0);
  CHECK(Newton().solve(system, x, {}).converged);
  CHECK(max_abs(x) <= 1e-10);
  x.assign(3, 10.0);
  CHECK_FALSE(Newton().solve(system, x, {.min_damping = 1}).converged);
}

TEST_CASE("Newton fails without a root or a finite start, and passes on its monitor's exception") {
  Pointwise system = bratu();
  system.move_to(0.37);
  Vector x(3);
  CHECK_FALSE(Newton().solve(system, x, {}).converged);
  x.assign(3, 1e3);
  CHECK_FALSE(Newton().solve(system, x, {}).finite);
  x.assign(3, 0.0);
  CHECK_THROWS_AS(Newton([] { throw std::domain_error("stop"); }).solve(system, x, {}), std::domain_error);
}

TEST_CASE("The bordered system follows a branch round its turn") {
  Pointwise family = bratu();
  Newton newton;
  BorderedSystem arclength(family, newton, 1);
  BranchPoint point = on_bratu(0.05);
  for (int step = 0; step < 20; ++step) {
    REQUIRE(arclength.find_tangent(point, 1e-8));
    const double x = point.x[0];
    CHECK(std::abs(point.p - x * std::exp(-x)) < 1e-9);
    CHECK(std::abs(point.dp / point.dx[0] - (1 - x) * std::exp(-x)) < 1e-6);
    CHECK(std::hypot(point.dp, point.dx[0]) == doctest::Approx(1));
    const std::optional<BranchPoint> next = arclength.step(point, 0.1, {});
    REQUIRE(next);
    point = next.value_or(point);
  }
  CHECK(point.x[0] > 1.8);
}

TEST_CASE("A turn is located from either side, and twice the digits cost few more steps") {
  for (const double start : {0.9, 1.1}) {
    const auto steps_for = [&](double tolerance) {
      Pointwise family = bratu();
      Newton newton;
      const Turn turn =
          BorderedSystem(family, newton, 1).locate_turn(on_bratu(start), tolerance, 1e-3).value();
      CHECK(std::abs(turn.point.p - std::exp(-1)) <= turn.error);
      CHECK(turn.error <= tolerance);
      CHECK(turn.point.x[0] == doctest::Approx(1).epsilon(1e-3));
      CHECK(turn.curvature == doctest::Approx(-std::exp(-1)).epsilon(0.02));
      return newton.steps();
    };
    CHECK(steps_for(1e-12) <= steps_for(1e-6) + 3);
  }
}

TEST_CASE("No turn is found on a branch that has none") {
  Pointwise family([](double x, double p) { return std::exp(x) - p; },
                   [](double x, double) { return std::exp(x); });
  Newton newton;
  CHECK_FALSE(BorderedSystem(family, newton, 1).locate_turn({Vector(3), 1, Vector(3, 1.0), 1}, 1e-8, 1e-3));
}

}  // namespace
}  // namespace specvmm::solvers
