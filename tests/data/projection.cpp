#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <vector>

#include "base/parallel.hpp"
#include "grids.hpp"
#include "samplers.hpp"
#include "spectral/quadrature.hpp"

using namespace specvmm;
using namespace specvmm::data;
using std::numbers::pi;

namespace {

constexpr std::array bases{Basis::legendre, Basis::chebyshev};

/// The tensor product of one factor(axis, rule, j) for each axis, at the interior nodes.
template <class Factor>
Vector tensor(Basis basis, const std::vector<int>& degrees, Factor factor) {
  Vector values{1};
  for (int axis = 0; axis < std::ssize(degrees); ++axis) {
    const spectral::Rule rule = spectral::lobatto_rule(basis, degrees[axis]);
    Vector line;
    for (int j = 1; j < degrees[axis]; ++j) line.push_back(factor(axis, rule, j));
    Vector next;
    for (const double value : values) {
      for (const double entry : line) next.push_back(value * entry);
    }
    values = next;
  }
  return values;
}

double volume(Basis basis, const std::vector<int>& degrees) {
  return std::pow(basis == Basis::legendre ? 2 : pi, degrees.size());
}

/// Checks ∫ f Π(1 − t²) dt in both bases: the error is within the estimate, and that is below `accuracy`.
template <class Function>
void check_moment(const std::vector<int>& degrees, Function f, double exact, double accuracy) {
  for (const Basis basis : bases) {
    const auto unweighted = [&](double x, double y, double z) {
      return f(x, y, z) * (basis == Basis::legendre ? 1 : std::sqrt((1 - x * x) * (1 - y * y) * (1 - z * z)));
    };
    const Projection found =
        project(grid_of(basis, degrees), sampler_of(static_cast<int>(degrees.size()), unweighted), 1e-8);
    const Vector weights = tensor(basis, degrees, [](int, const spectral::Rule& rule, int j) {
      return rule.weights[j] * (1 - rule.nodes[j] * rule.nodes[j]);
    });
    CHECK(std::abs(dot(weights, found.values) - exact) / volume(basis, degrees) <= found.error);
    CHECK(found.error < accuracy);
  }
}

/// ∫ ℓⱼ ω / wⱼ over [lower, upper], by a Gauss rule in θ that is exact to rounding.
double interval_load(Basis basis, const spectral::Rule& lobatto, int j, double lower, double upper) {
  const spectral::Rule gauss = spectral::gauss_rule(static_cast<int>(lobatto.nodes.size()) + 20);
  const spectral::Cardinals cardinals(basis, lobatto);
  Vector values(lobatto.nodes.size());
  const double half = (std::acos(lower) - std::acos(upper)) / 2;
  double sum = 0;
  for (std::size_t i = 0; i < gauss.nodes.size(); ++i) {
    const double angle = std::acos(upper) + half * (1 + gauss.nodes[i]);
    cardinals(std::cos(angle), values);
    sum += half * gauss.weights[i] * values[j] * (basis == Basis::legendre ? std::sin(angle) : 1);
  }
  return sum / lobatto.weights[j];
}

/// Checks every nodal value for the indicator of a box.
void check_box(Basis basis, const std::vector<int>& degrees, double lower, double upper, double accuracy) {
  const auto top = [=](int axis) { return upper + 0.05 * axis; };
  const auto inside = [&](double t, int axis) {
    return axis >= std::ssize(degrees) || (t > lower && t < top(axis));
  };
  const auto box = [&](double x, double y, double z) {
    return inside(x, 0) && inside(y, 1) && inside(z, 2) ? 1 : 0;
  };
  const Projection found =
      project(grid_of(basis, degrees), sampler_of(static_cast<int>(degrees.size()), box), 1e-8);
  const Vector exact = tensor(basis, degrees, [&](int axis, const spectral::Rule& rule, int j) {
    return interval_load(basis, rule, j, lower, top(axis));
  });
  const Vector weights =
      tensor(basis, degrees, [](int, const spectral::Rule& rule, int j) { return rule.weights[j]; });
  double error = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) error += weights[i] * std::abs(found.values[i] - exact[i]);
  CHECK(error / volume(basis, degrees) <= found.error);
  CHECK(found.error < accuracy);
}

double disc_moment(double r) { return pi * (r * r - std::pow(r, 4) / 2 + std::pow(r, 6) / 24); }

}  // namespace

TEST_CASE("the projection of a polynomial is its nodal values") {
  for (const Basis basis : bases) {
    for (const std::vector<int>& degrees : {std::vector{2}, {40}, {2, 3}, {17, 140}, {2, 4, 3}}) {
      const int dimension = static_cast<int>(degrees.size());
      const auto factor = [&](int axis, double t) {
        double power = 1;
        for (int k = 1; axis < dimension && k < degrees[axis]; ++k) power *= 0.7 + 0.3 * t;
        return power;
      };
      const auto f = [&](double x, double y, double z) { return factor(0, x) * factor(1, y) * factor(2, z); };
      const Projection found = project(grid_of(basis, degrees), sampler_of(dimension, f), 1e-10);
      Vector difference = tensor(basis, degrees, [&](int axis, const spectral::Rule& rule, int j) {
        return factor(axis, rule.nodes[j]);
      });
      REQUIRE(found.values.size() == difference.size());
      combine(1, difference, -1, found.values, difference);
      CHECK(max_abs(difference) < 1e-11);
      CHECK(found.error < 1e-10);
    }
  }
}

TEST_CASE("every nodal value of a box's indicator is right") {
  for (const Basis basis : bases) {
    for (int i = 0; i < 20; ++i) check_box(basis, {24}, -0.9999 + 0.05 * i, 0.01 + 0.049 * i, 1e-8);
    check_box(basis, {300}, 0, 0.5, 1e-8);
    check_box(basis, {64, 33}, -0.5, 0.3, 1e-8);
    check_box(basis, {160, 20}, -0.123, 0.77, 1e-6);
    check_box(basis, {12, 9, 16}, -0.2, 0.3, 1e-7);
  }
}

TEST_CASE("a jump next to the face of a cell is found") {
  const double face = std::sin(pi / (2 * 97));
  for (const double gap : {-1e-4, -1e-7, 0.0, 1e-7, 1e-4})
    check_box(Basis::legendre, {16}, face + gap, 0.7, 1e-8);
}

TEST_CASE("kinks and singularities on a line") {
  check_moment(
      {64}, [](double x, double, double) { return std::pow(std::abs(x), 4.0 / 3); }, 6.0 / 7 - 6.0 / 13,
      1e-8);
  check_moment(
      {33}, [](double x, double, double) { return std::log(std::abs(x)); }, -16.0 / 9, 1e-8);
  check_moment(
      {16}, [](double x, double, double) { return 1 / std::sqrt(std::abs(x)); }, 3.2, 1e-5);
  check_moment(
      {48}, [](double x, double, double) { return 1 / std::sqrt(1 + x); }, 16 * std::sqrt(2) / 15, 1e-8);
}

TEST_CASE("jumps and kinks along curves") {
  for (const double r : {0.02, 0.31, 0.6}) {
    check_moment(
        {64, 64}, [=](double x, double y, double) { return x * x + y * y < r * r ? 1 : 0; }, disc_moment(r),
        1e-8);
  }
  const double r = 0.4;
  check_moment(
      {32, 48}, [=](double x, double y, double) { return std::max(r * r - x * x - y * y, 0.0); },
      pi * (std::pow(r, 4) / 2 - std::pow(r, 6) / 6 + std::pow(r, 8) / 96), 1e-8);
}

TEST_CASE("jumps with corners, and jumps close together") {
  for (const double a : {0.25, 0.43, 0.57}) {
    check_moment(
        {32, 32}, [=](double x, double y, double) { return std::abs(x) + std::abs(y) < a ? 1 : 0; },
        2 * a * a - 2 * std::pow(a, 4) / 3 + std::pow(a, 6) / 45, 1e-7);
  }
  check_moment(
      {32, 32},
      [](double x, double y, double) { return std::abs(std::sqrt(x * x + y * y) - 0.6) < 0.004 ? 1 : 0; },
      disc_moment(0.604) - disc_moment(0.596), 1e-7);
}

TEST_CASE("the corners of turned rectangles are followed to their tips") {
  for (int i = 0; i < 24; ++i) {
    const double angle = 0.004 * i * i;
    // One corner sweeps across a face of the cells.
    const double corner = std::sin(pi / 38) + 6e-5 * (i - 8);
    const auto rectangle = [c = std::cos(angle), s = std::sin(angle), corner](double x, double y, double) {
      const double u = c * (x - 0.03) + s * (y - corner);
      const double v = s * (x - 0.03) - c * (y - corner);
      return u > 0 && u < 0.1 && v > 0 && v < 0.2 ? 1 / ((1 - x * x) * (1 - y * y)) : 0;
    };
    check_moment({8, 8}, rectangle, 0.02, 1e-6);
  }
}

TEST_CASE("singular points inside and at a corner") {
  // ∫ xᵖ yᵠ / r over the unit square.
  const double root = std::sqrt(2);
  const double m00 = 2 * std::asinh(1);
  const double m20 = (root + std::asinh(1)) / 6;
  const double m22 = (root - std::asinh(1)) / 5;
  const double m11 = 2 * (root - 1) / 3;
  const double m21 = (3 * root - std::asinh(1) - 2) / 8;
  check_moment(
      {32, 32}, [](double x, double y, double) { return 1 / std::sqrt(x * x + y * y); },
      4 * (m00 - 2 * m20 + m22), 1e-7);
  check_moment(
      {32, 32}, [](double x, double y, double) { return 2 / std::hypot(1 + x, 1 + y); },
      64 * (m11 - 2 * m21 + m22), 1e-7);
}

TEST_CASE("data that is integrable only against polynomials that vanish on the boundary") {
  // ∫ (1 − x²)(1 − y²)/(2 − x − y)² = 16 ∫ u v (1 − u)(1 − v)/(u + v)² over the unit square.
  check_moment(
      {32, 32}, [](double x, double y, double) { return std::pow(2 - x - y, -2); },
      16 * (2 * std::log(2) / 3 - 5.0 / 12), 1e-6);
}

TEST_CASE("a narrow spike keeps its mass") {
  const double width = 0.006;
  const double spread = width * width / 2;
  for (const double a : {0.0, 0.083, 0.77}) {
    const auto spike = [=](double x, double y, double) {
      return 1 + std::exp(-((x - a) * (x - a) + y * y) / (2 * spread));
    };
    check_moment({8, 8}, spike, 16.0 / 9 + 2 * pi * spread * (1 - a * a - spread) * (1 - spread), 1e-8);
  }
}

TEST_CASE("a strong singularity on the boundary has an honest error") {
  // ∫ (1 − x)(1 + x)ᵖ⁻¹ = 2ᵖ⁺¹/(p (p + 1)).
  const double p = 0.5;
  check_moment(
      {8}, [=](double x, double, double) { return std::pow(1 + x, p - 2); },
      std::pow(2, p + 1) / (p * (p + 1)), 1e-3);
}

TEST_CASE("a ball") {
  const double r = 0.3;
  check_moment(
      {16, 16, 16}, [=](double x, double y, double z) { return x * x + y * y + z * z < r * r ? 1 : 0; },
      4 * pi * (std::pow(r, 3) / 3 - std::pow(r, 5) / 5 + std::pow(r, 7) / 35 - std::pow(r, 9) / 945), 1e-5);
}

TEST_CASE("a ball inside one cell is not taken for a divergence") {
  const Sampler ball =
      sampler_of(3, [](double x, double y, double z) { return x * x + y * y + z * z < 0.01 ? 1 : 0; });
  CHECK(project(grid_of(Basis::legendre, std::array{8, 8, 8}), ball, 1e-4).error < 1e-3);
}

TEST_CASE("isolated samples that are not finite do no harm") {
  check_moment(
      {16, 16}, [](double x, double y, double) { return x == y ? NAN : 1.0; }, 16.0 / 9, 1e-7);
}

TEST_CASE("data that cannot be integrated has an infinite error") {
  const auto error = [](const std::vector<int>& degrees, auto f) {
    return project(grid_of(Basis::legendre, degrees), sampler_of(static_cast<int>(degrees.size()), f), 1e-8)
        .error;
  };
  CHECK(std::isinf(error({16}, [](double x, double, double) { return 1 / std::abs(x - 0.1); })));
  CHECK(std::isinf(error({16}, [](double x, double, double) { return std::pow(1 + x, -3); })));
  CHECK(std::isinf(error({16}, [](double x, double, double) { return std::pow(1 - x, -2); })));
  CHECK(std::isinf(error({16}, [](double x, double, double) { return std::sqrt(x); })));
  CHECK(std::isinf(error({16, 16}, [](double x, double y, double) { return 1 / (x * x + y * y); })));
}

TEST_CASE("the projection does not depend on the number of threads") {
  const Sampler disc = sampler_of(2, [](double x, double y, double) { return x * x + y * y < 0.3 ? 1 : 0; });
  const std::array degrees{24, 24};
  const Projection serial = project(grid_of(Basis::legendre, degrees), disc, 1e-6);
  const ThreadLimit limit(2);
  const Projection threaded = project(grid_of(Basis::legendre, degrees), disc, 1e-6);
  CHECK(serial.values == threaded.values);
  CHECK(serial.error == threaded.error);
}
