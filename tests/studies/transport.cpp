#include "specvmm/transport.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "spectral/quadrature.hpp"
#include "spectral/tabulate.hpp"
#include "specvmm/errors.hpp"

namespace specvmm {
namespace {

using std::numbers::pi;
using Point = std::vector<double>;
/// One component of a map.
using Map = std::function<double(int axis, const Point&)>;

Transport between(const char* source, const char* target, int dimension = 2) {
  Transport problem;
  problem.source.formula = source;
  problem.target.formula = target;
  problem.domain.resize(dimension);
  return problem;
}

Settings within(double tolerance) {
  Settings settings;
  settings.tol = tolerance;
  return settings;
}

double map_error(const Solution& potential, const Map& exact) {
  spectral::Coordinates lines;
  for (const Bounds& side : potential.domain())
    lines.push_back(spectral::evenly_spaced(side, potential.dimension() < 3 ? 61 : 8));
  std::vector<Vector> points;
  for (int a = 0; a < potential.dimension(); ++a) points.push_back(spectral::spread_along(a, lines));
  double largest = 0;
  for (int a = 0; a < potential.dimension(); ++a) {
    std::array<int, 3> orders{};
    orders[a] = 1;
    const std::vector<double> values = potential.sample(lines, orders);
    for (std::size_t i = 0; i < values.size(); ++i) {
      Point point;
      for (const Vector& coordinate : points) point.push_back(coordinate[i]);
      const double error = std::abs(values[i] - exact(a, point));
      largest = error <= largest ? largest : error;
    }
  }
  return largest;
}

TransportResult check_map(const Transport& problem, const Settings& settings, const Map& exact,
                          double size = 1) {
  TransportResult result = transport(problem, settings);
  INFO(result.message);
  REQUIRE(result.status == Status::converged);
  CHECK(result.error_estimate <= settings.tol * size);
  CHECK(map_error(*result.solution, exact) <= result.error_estimate);
  CHECK(result.min_eigenvalue > 0);
  CHECK(result.warnings.empty());
  return result;
}

double from_slope(int /*axis*/, double x) { return (x + x * x / 2) / 1.5; }
double onto_slope(int /*axis*/, double x) { return std::sqrt(1 + 3 * x) - 1; }
Map product(double (*line)(int, double)) {
  return [line](int axis, const Point& point) { return line(axis, point[axis]); };
}

TEST_CASE("Products of densities give products of maps") {
  for (const Basis basis : {Basis::legendre, Basis::chebyshev}) {
    Settings settings = within(1e-10);
    settings.basis = basis;
    const TransportResult result = check_map(between("1", "(1+x)*(1+y)"), settings, product(onto_slope));
    CHECK(map_error(*result.inverse, product(from_slope)) <= result.inverse_error_estimate);
    CHECK(result.eps == 0);
    CHECK(std::abs(result.cost - 1.0 / 135) <= result.cost_error_estimate);
    CHECK(result.min_eigenvalue == doctest::Approx(0.75));
    CHECK(result.max_eigenvalue == doctest::Approx(1.5));
    CHECK(std::abs((*result.solution)({0, 0})) < 1e-14);
    CHECK(result.max_u == doctest::Approx(2 * (14.0 / 9 - 1)));
  }
  check_map(between("(1+x)*(1+y)*(1+z)", "5", 3), within(1e-9), product(from_slope));
  check_map(between("1", "(1+x)*(1+y)*(1+z)", 3), within(1e-9), product(onto_slope));
  check_map(between("exp(6*x - 4*y)", "exp(-2*x + 3*y)"), within(1e-7), product([](int axis, double x) {
              const double from = axis == 0 ? 6 : -4;
              const double onto = axis == 0 ? -2 : 3;
              return std::log1p(std::expm1(from * x) / std::expm1(from) * std::expm1(onto)) / onto;
            }));
}

TEST_CASE("The boxes may differ in place, size and shape") {
  Transport problem = between("3", "7");
  problem.target_domain = {{1, 3}, {0, 1}};
  const Map stretch = [](int axis, const Point& p) { return axis == 0 ? 1 + 2 * p[0] : p[1]; };
  CHECK(check_map(problem, within(1e-10), stretch, 2).cost == doctest::Approx(7.0 / 3).epsilon(1e-12));

  problem = between("1e-9", "(1 + (x - 500)/L)*(1 + y/20)");
  problem.parameters.emplace("L", 200);
  problem.domain = {{0, 1e-3}, {-1e-2, 0}};
  problem.target_domain = {{500, "500 + L"}, {0, 20}};
  const Map scaled = [](int axis, const Point& p) {
    return axis == 0 ? 500 + 200 * onto_slope(0, 1e3 * p[0]) : 20 * onto_slope(1, 1 + 100 * p[1]);
  };
  check_map(problem, within(1e-8), scaled, 200);
}

TEST_CASE("A manufactured map that is no product") {
  // u = |x|²/2 + a cos πx cos πy, onto the density 1 + 3 p q².
  Transport problem = between(
      "(1 + 3*p*q^2) * ((1 - a*pi^2*cos(pi*x)*cos(pi*y))^2 - (a*pi^2*sin(pi*x)*sin(pi*y))^2)", "1 + 3*x*y^2");
  problem.parameters = {
      {"a", 0.07}, {"p", "x - a*pi*sin(pi*x)*cos(pi*y)"}, {"q", "y - a*pi*cos(pi*x)*sin(pi*y)"}};
  const Map exact = [](int axis, const Point& p) {
    return p[axis] - 0.07 * pi * std::sin(pi * p[axis]) * std::cos(pi * p[1 - axis]);
  };
  for (const double tolerance : {1e-4, 1e-10}) check_map(problem, within(tolerance), exact);
}

TEST_CASE("The reverse problem gives the inverse map") {
  // The two densities are alike, so each problem is solved as it is posed.
  Transport problem = between("2 + sin(3*x + 2*y*y)", "2 + sin(3*y + 2*x*x - 1)");
  const TransportResult there = transport(problem, within(1e-8));
  std::swap(problem.source, problem.target);
  const TransportResult back = transport(problem, within(1e-8));
  REQUIRE((there.status == Status::converged && back.status == Status::converged));
  const Map inverse = [&](int axis, const Point& p) { return back.solution->gradient(p)[axis]; };
  CHECK(map_error(*there.inverse, inverse) <= there.inverse_error_estimate + back.error_estimate);
  CHECK(std::abs(there.cost - back.cost) <= there.cost_error_estimate + back.cost_error_estimate);
  const Point round_trip = back.solution->gradient(there.solution->gradient({0.3, 0.8}));
  CHECK(std::hypot(round_trip[0] - 0.3, round_trip[1] - 0.8) < 1e-7);
}

TEST_CASE("The map pushes the source forward onto the target") {
  const auto source = [](double x, double y) { return 1 + x * y; };
  const auto target = [](double x, double y) {
    return 1 + 20 * std::exp(-40 * (std::pow(x - 0.4, 2) + std::pow(y - 0.55, 2)));
  };
  const TransportResult result =
      transport(between("1 + x*y", "1 + 20*exp(-40*((x - 0.4)^2 + (y - 0.55)^2))"));
  REQUIRE(result.status == Status::converged);
  spectral::Rule rule = spectral::gauss_rule(120);
  for (double& node : rule.nodes) node = (node + 1) / 2;
  const std::vector<double> p = result.solution->sample({rule.nodes, rule.nodes}, {1, 0});
  const std::vector<double> q = result.solution->sample({rule.nodes, rule.nodes}, {0, 1});
  for (const double k : {1.0, 4.0, 9.0}) {
    const auto probe = [k](double x, double y) { return std::cos(k * (x + y * y)); };
    std::array<double, 4> sums{};
    for (std::size_t i = 0; i < p.size(); ++i) {
      const double x = rule.nodes[i / 120];
      const double y = rule.nodes[i % 120];
      const double weight = rule.weights[i / 120] * rule.weights[i % 120];
      sums = {sums[0] + weight * source(x, y) * probe(p[i], q[i]), sums[1] + weight * source(x, y),
              sums[2] + weight * target(x, y) * probe(x, y), sums[3] + weight * target(x, y)};
    }
    CHECK(std::abs(sums[0] / sums[1] - sums[2] / sums[3]) < 1e-6);
  }
}

TEST_CASE("Jumps are approached with a true estimate, unless the density is noisy") {
  const Map exact = product([](int axis, double x) {
    return axis == 1 ? x : x < 0.3 ? x / 2.4 : (3 * x - 0.6) / 2.4;
  });
  Transport problem = between("if(x < 0.3, 1, 3)", "1");
  check_map(problem, within(0.03), exact);
  problem.source.is_noisy = true;
  const TransportResult blurred = transport(problem);
  CHECK(blurred.status == Status::converged);
  CHECK((blurred.smooth == 0.01 && blurred.floor == 0 && blurred.warnings.size() == 1));
  CHECK(map_error(*blurred.solution, exact) ==
        doctest::Approx(0.01 * 2 / 2.4 / std::sqrt(2 * pi)).epsilon(1e-4));

  problem.source.smooth = 0;
  check_map(problem, within(0.03), exact);
}

TEST_CASE("A floor lifts a density that vanishes only if it is asked for, or the density is noisy") {
  Transport problem = between("x", "1");
  const TransportResult posed = transport(problem);
  CHECK((posed.status == Status::converged && posed.floor == 0 && posed.warnings.empty()));
  CHECK(map_error(*posed.solution, product([](int axis, double x) { return axis == 0 ? x * x : x; })) <=
        posed.error_estimate);
  CHECK(std::abs(posed.cost - 1.0 / 30) <= posed.cost_error_estimate);
  problem.source.is_noisy = true;
  problem.source.smooth = 0;
  const TransportResult lifted = transport(problem);
  CHECK((lifted.status == Status::converged && lifted.floor == 0.05 && lifted.smooth == 0));
  CHECK(lifted.warnings.size() == 1);
  problem.source.floor = 0.5;
  check_map(problem, within(1e-8),
            product([](int axis, double x) { return axis == 0 ? from_slope(0, x) : x; }));
}

TEST_CASE("An interval is mapped in both directions") {
  check_map(between("1 + x", "1", 1), within(1e-11), product(from_slope));
  check_map(between("1", "1 + x", 1), within(1e-9), product(onto_slope));
  check_map(between("if(x < 0.3, 1, 3)", "1", 1), within(0.01),
            product([](int, double x) { return x < 0.3 ? x / 2.4 : (3 * x - 0.6) / 2.4; }));
}

TEST_CASE("Mass goes round a periodic axis") {
  const auto moved = [](double x) { return x + 0.5 * std::sin(2 * pi * x + 1) / (2 * pi); };
  for (const int dimension : {1, 2, 3}) {
    Transport problem = between("1 + 0.5*cos(2*pi*x + 1)", "1", dimension);
    problem.periodic = "x";
    const TransportResult result = check_map(problem, within(1e-9), [&](int axis, const Point& point) {
      return axis == 0 ? moved(point[0]) : point[axis];
    });
    CHECK(std::abs(result.cost - 1 / (32 * pi * pi)) <= result.cost_error_estimate);
    const Point corner(dimension, 0);
    const double origin = result.inverse->gradient(corner)[0];
    CHECK((origin < 0 && std::abs(moved(origin)) < 1e-9));

    problem.is_inverse = true;
    const TransportResult back = transport(problem, within(1e-7));
    CHECK(back.status == Status::converged);
    CHECK(std::abs(back.solution->gradient(corner)[0] - origin) <= back.error_estimate);
    CHECK(std::abs((*back.solution)(corner)) < 1e-12);
  }
}

Transport between_shapes(const char* source, const char* shape, const char* target,
                         const char* target_shape) {
  Transport problem = between(source, target);
  problem.shape = shape;
  problem.target_shape = target_shape;
  return problem;
}

TEST_CASE("A disc is mapped along its radii") {
  // The mass within r is (4r² − r⁴)/3 of the whole.
  const auto image = [](double r) { return std::sqrt((4 * r * r - r * r * r * r) / 3); };
  const TransportResult there = transport(between_shapes("2 - r^2", "disc(1)", "1", ""), within(1e-10));
  const TransportResult back = transport(between_shapes("1", "disc(1)", "2 - r^2", ""), within(1e-10));
  REQUIRE((there.status == Status::converged && back.status == Status::converged));
  CHECK(std::abs(there.cost - back.cost) <= there.cost_error_estimate + back.cost_error_estimate);
  for (const double r : {0.0, 0.3, 0.9, 1.0}) {
    CHECK(std::abs(there.solution->gradient({0.6 * r, 0.8 * r})[0] - 0.6 * image(r)) <= there.error_estimate);
    CHECK(std::abs(there.inverse->gradient({0, image(r)})[1] - r) <= there.inverse_error_estimate);
    CHECK(std::abs(back.solution->gradient({0, image(r)})[1] - r) <= back.error_estimate);
  }
}

TEST_CASE("A region that is not convex is reached by the inverse, or refused") {
  const char* lobes = "polar(1 + 0.2*cos(3*theta))";
  CHECK_THROWS_WITH_AS(transport(between_shapes("1", "", "1", lobes)), doctest::Contains("not convex"),
                       InvalidInput);
  const TransportResult there = transport(between_shapes("1", lobes, "1", "disc(1)"), within(1e-7));
  const TransportResult back = transport(between_shapes("1", "disc(1)", "1", lobes), within(1e-3));
  REQUIRE((there.status == Status::converged && back.status == Status::converged));
  for (const Point& point : {Point{1.1, 0.1}, {-0.7, 0.2}, {0.1, -0.5}})
    CHECK(std::abs(back.solution->gradient(there.solution->gradient(point))[0] - point[0]) <=
          back.error_estimate);
}

TEST_CASE("A map and the sampling of its inverse share the tolerance") {
  Transport problem = between_shapes("exp(-r^2/2)", "ellipse(2, 1)", "1", "");
  problem.target_domain = {{0, 3}, {0, 1}};
  const TransportResult result = transport(problem, within(1e-2));
  REQUIRE(result.status == Status::converged);
  CHECK(std::abs(result.solution->gradient({2, 0})[0] - 3) <= result.error_estimate);
}

TEST_CASE("A square and a disc are mapped onto each other") {
  Transport problem = between_shapes("1", "", "1", "disc(1)");
  problem.domain.assign(2, {-1, 1});
  const TransportResult there = transport(problem, within(1e-3));
  REQUIRE(there.status == Status::converged);
  // From an independent collocation code, extrapolated in the degree to 3e-8.
  CHECK(std::abs(there.solution->gradient({0.5, 0.25})[0] - 0.44712582) <= there.error_estimate);
  CHECK(std::abs(there.solution->gradient({1, 1})[0] - std::sqrt(0.5)) <= there.error_estimate);
  problem.is_inverse = true;
  const TransportResult back = transport(problem, within(2e-2));
  REQUIRE(back.status == Status::converged);
  for (const Point& point : {Point{0.5, 0.25}, {0.99, 0.9}, {-0.999, 0.3}, {0.99, 0.995}})
    CHECK(std::abs(back.solution->gradient(there.solution->gradient(point))[1] - point[1]) <=
          back.error_estimate);
}

TEST_CASE("A box's corners keep no map from converging, and its inverse's estimate covers them") {
  for (const char* source : {"1", "exp(x*y)", "2 + sin(3*x + y)"}) {
    Transport problem = between_shapes(source, "", "1", "ellipse(2, 1)");
    problem.domain.assign(2, {-1, 1});
    const TransportResult there = transport(problem, within(1e-3));
    REQUIRE(there.status == Status::converged);
    CHECK(there.degree[0] < 100);
    CHECK(there.min_eigenvalue > 0.01);
    problem.is_inverse = true;
    const TransportResult back = transport(problem, within(3e-3));
    for (const Point& point : {Point{0.9999, 0.9999}, {-0.9999, 0.9999}, {0.9999, -0.999}}) {
      Point image = there.solution->gradient(point);
      for (double& coordinate : image) coordinate *= 1 - 1e-4;
      const Point found = back.solution->gradient(image);
      CHECK(std::max(std::abs(found[0] - point[0]), std::abs(found[1] - point[1])) <= back.error_estimate);
    }
  }
}

TEST_CASE("A mesh for a density with kinks is not tangled") {
  const TransportResult result =
      transport(between("1", "1/min(1, max(abs(hypot(x - 0.5, y - 0.5) - 0.25)/0.25, 0.1))"), within(1e-2));
  CHECK(result.status == Status::converged);
  CHECK(result.min_eigenvalue > 0);
}

TEST_CASE("The cost is that of the densities as given, though they vanish") {
  struct Known {
    const char* source;
    const char* target;
    double cost;
  };
  // Two translations, and two halves that part.
  for (const Known& known : {
           Known{"exp(-((x - 0.3)^2 + (y - 0.5)^2)/0.005)", "exp(-((x - 0.7)^2 + (y - 0.5)^2)/0.005)", 0.16},
           Known{"hypot(x - 0.3, y - 0.4) < 0.2", "hypot(x - 0.7, y - 0.6) < 0.2", 0.2},
           Known{"hypot(x - 0.5, y - 0.5) < 0.15",
                 "(hypot(abs(x - 0.5) - 0.25, y - 0.5) < 0.15)*(abs(x - 0.5) > 0.25)", 0.0625},

       }) {
    const TransportResult result = transport(between(known.source, known.target), within(1e-2));
    CHECK((result.floor == 0 && result.smooth == 0));
    CHECK(std::abs(result.cost - known.cost) <= result.cost_error_estimate);
    CHECK(result.cost_error_estimate <= 1e-2 * known.cost);
  }
}

TEST_CASE("Where there is no mass, the tolerance applies to the error weighted by mass") {
  for (const int dimension : {1, 2, 3}) {
    const TransportResult result =
        transport(between("abs(x - 0.3) < 0.1", "abs(x - 0.6) < 0.2", dimension), within(0.1));
    CHECK((result.status == Status::converged && result.error_estimate == 1 && result.warnings.size() == 1));
    CHECK(std::abs(result.cost - (0.09 + 0.01 / 3)) <= result.cost_error_estimate);
    Point point(dimension, 0.5);
    double mean = 0;
    for (int i = 0; i < 20; ++i) {
      point[0] = 0.205 + 0.01 * i;
      mean += std::abs(result.solution->gradient(point)[0] - 2 * point[0]) / 20;
    }
    CHECK(mean <= result.weighted_error_estimate);
    point[0] = 0.6;
    CHECK(std::abs(result.inverse->gradient(point)[0] - 0.3) < 0.02);
  }
  const TransportResult root = transport(between("1", "x"));
  CHECK((root.status == Status::converged && root.weighted_error_estimate <= 1e-6));
  CHECK(std::abs(root.solution->gradient({0.25, 0.5})[0] - 0.5) <= root.weighted_error_estimate);
}

TEST_CASE("The estimate allows for a deep dip in the target, between the nodes") {
  // The exact inverse map is explicit. At the dip, the map stretches 10⁵ times.
  const auto mass = [](double y) { return (1 + 1e-5) * y - (std::sin(7 * (y - 0.3)) + std::sin(2.1)) / 7; };
  for (const double tolerance : {1e-3, 1e-6}) {
    const TransportResult result = transport(between("1", "1 + 1e-5 - cos(7*(x - 0.3))"), within(tolerance));
    CHECK(result.status == Status::converged);
    CHECK(std::abs(result.solution->gradient({mass(0.3) / mass(1), 0.5})[0] - 0.3) <= result.error_estimate);
  }
}

TEST_CASE("The estimate holds in a thin boundary layer") {
  // The map stretches e⁷ times at x = 0.
  const TransportResult result = transport(between("exp(-7*x)", "exp(7*x)"), within(1e-3));
  CHECK(result.status == Status::converged);
  for (const double x : {1e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 0.1, 0.999}) {
    const double exact = std::log1p(std::expm1(-7 * x) / std::expm1(-7) * std::expm1(7)) / 7;
    CHECK(std::abs(result.solution->gradient({x, 0.5})[0] - exact) <= result.error_estimate);
  }
}

TEST_CASE("Rounding ends the refinement, and does not spoil the answer") {
  Transport problem = between("1 + (x - 1e6)", "1");
  problem.domain[0] = {1e6, 1e6 + 1};
  const Map exact = product([](int axis, double x) { return axis == 0 ? 1e6 + from_slope(0, x - 1e6) : x; });
  CHECK(check_map(problem, within(1e-6), exact).min_eigenvalue == doctest::Approx(2.0 / 3).epsilon(1e-4));
  const TransportResult result = transport(between("1 + x", "2 + sin(5*x)"), within(1e-14));
  CHECK(result.status == Status::unresolved);
  CHECK(result.error_estimate < 1e-10);
}

TEST_CASE("A tangled map is never converged") {
  Settings settings;
  for (const int degree : {8, 12, 20}) {
    settings.degree = {degree};
    const TransportResult result =
        transport(between("1 + 300*exp(-60*(x - 0.4)^2 - 90*(y - 0.5)^2)", "1"), settings);
    REQUIRE(result.solution);
    const std::vector<double> line = spectral::evenly_spaced({0, 1}, 201);
    const double least = std::ranges::min(result.solution->sample({line, line}, {2, 0}));
    CHECK(result.min_eigenvalue <= least + 1e-3);
    CHECK((result.status != Status::converged || least > 0));
    CHECK((degree > 8 || result.status == Status::unresolved));
  }
}

TEST_CASE("What is no density is refused, with the place") {
  const auto refusal = [](const Transport& problem) -> std::string {
    try {
      transport(problem);
    } catch (const InvalidInput& error) {
      return error.what();
    }
    return "";
  };
  CHECK(refusal(between("x + y - 0.5", "1")) ==
        "source: a density cannot be negative, but it is -0.5 at (0, 0)");
  CHECK(refusal(between("1", "(x - 0.3)^2 + (y - 0.7)^2 - 1e-7"))
            .starts_with("target: a density cannot be negative"));
  CHECK(refusal(between("1", "1/x")).starts_with("target: its value is not finite at (0, "));
  CHECK(refusal(between("0", "1")).starts_with("source: it is zero everywhere"));
  CHECK(refusal(between("1", "u")).starts_with("target: "));
  Transport problem = between("1", "1");
  problem.target_domain = {{0, 1}, {1, 1}};
  CHECK(refusal(problem).starts_with("target-domain: "));
  problem.target_domain.resize(3);
  CHECK(refusal(problem).starts_with("target-domain: must have 2 sides"));
}

}  // namespace
}  // namespace specvmm
