
#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "formula/symmetric.hpp"

namespace specvmm::formula {
namespace {

/// Q diag(values) Qᵀ for a random reflection Q, formed in extended precision.
std::array<double, 6> with_eigenvalues(int dimension, const std::array<double, 3>& values,
                                       std::mt19937& random) {
  std::uniform_real_distribution<double> uniform(-1, 1);
  const std::array<long double, 3> v{uniform(random), uniform(random), dimension == 3 ? uniform(random) : 0};
  const auto q = [&](int a, int b) {
    return (a == b ? 1 : 0) - 2 * v[a] * v[b] / (v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
  };
  const auto entry = [&](int a, int b) {
    long double sum = 0;
    for (int k = 0; k < dimension; ++k) sum += q(a, k) * values[k] * q(b, k);
    return static_cast<double>(sum);
  };
  return {entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(0, 2), entry(1, 2)};
}

TEST_CASE("eigenvalues are accurate to rounding at every gap and scale") {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const std::array gaps{0.0, 1e-16, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-3, 0.3, 1.0};
  double worst = 0;
  for (int trial = 0; trial < 100'000; ++trial) {
    const int dimension = trial % 4 == 0 ? 2 : 3;
    const double scale = std::array{1.0, 1e-200, 1e200}[trial % 3];
    std::array<double, 3> values{scale * uniform(random)};
    for (int k = 1; k < 3; ++k) values[k] = values[k - 1] + scale * gaps[random() % gaps.size()];
    const auto found = eigenvalues(dimension, with_eigenvalues(dimension, values, random));
    REQUIRE(std::is_sorted(found.begin(), found.begin() + dimension));
    const double norm = std::max(std::abs(values[0]), std::abs(values[dimension - 1]));
    for (int k = 0; k < dimension; ++k) worst = std::max(std::abs(found[k] - values[k]) / norm, worst);
  }
  CHECK(worst < 3e-15);
}

TEST_CASE("equal eigenvalues share the averaged projector") {
  const auto distance = [](const Symmetric& a, const Symmetric& b) {
    return std::sqrt(inner<3>(a - b, a - b));
  };
  for (const double value : {0.0, -2.0, 0.1}) {
    CHECK(distance(spectrum_3d(diagonal(value)).lowest.projector, diagonal(1.0 / 3)) < 1e-15);
    CHECK(distance(spectrum_2d(diagonal(value)).highest.projector, diagonal(0.5)) == 0);
  }
  // The Hessian of a radial function: I + n nᵀ.
  const Symmetric radial = 1.0 / 14 * Symmetric{1, 4, 9, 2, 3, 6};
  const Spectrum result = spectrum_3d(diagonal(1) + radial);
  CHECK(distance(result.highest.projector, radial) < 1e-14);
  CHECK(distance(result.lowest.projector, 0.5 * (diagonal(1) - radial)) < 1e-14);
}

TEST_CASE("a NaN entry gives NaN eigenvalues") {
  for (int entry = 0; entry < 6; ++entry) {
    std::array<double, 6> matrix{1, 1, 1};
    matrix[entry] = std::nan("");
    for (const double value : eigenvalues(3, matrix)) CHECK(std::isnan(value));
  }
}

}  // namespace
}  // namespace specvmm::formula
