#include "data/texture.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "grids.hpp"
#include "spectral/quadrature.hpp"

namespace specvmm::data {
namespace {

/// The product of one function for each axis.
Sampler product_of(int dimension, double (*factor)(double)) {
  return [=](std::size_t count, const std::array<const double*, 3>& points, double* values) {
    std::fill_n(values, count, 1.0);
    for (int a = 0; a < dimension; ++a) {
      for (std::size_t i = 0; i < count; ++i) values[i] *= factor(points[a][i]);
    }
  };
}

/// Cubic pieces of width 1/23, with two continuous derivatives.
double ripple(double t) {
  const double s = 23 * (t + 1.01);
  const double part = s - std::floor(s);
  const double wave = 4 * part * part * part - 6 * part * part + 1;
  return 2 + t + (static_cast<int>(s) % 2 == 0 ? wave : -wave);
}

TEST_CASE("a texture's projection is within its estimate of the product of those along lines") {
  for (const Basis basis : {Basis::legendre, Basis::chebyshev}) {
    for (const std::vector<int>& degrees : {std::vector{12, 17}, std::vector{6, 9, 8}}) {
      Vector expected{1};
      Vector weights{1};
      for (const int degree : degrees) {
        const Vector line = project(grid_of(basis, std::vector{degree}), product_of(1, ripple), 1e-12).values;
        const spectral::Rule rule = spectral::lobatto_rule(basis, degree);
        Vector longer;
        Vector longer_weights;
        for (std::size_t i = 0; i < expected.size() * line.size(); ++i) {
          longer.push_back(expected[i / line.size()] * line[i % line.size()]);
          longer_weights.push_back(weights[i / line.size()] * rule.weights[1 + i % line.size()]);
        }
        expected = longer;
        weights = longer_weights;
      }
      const int dimension = static_cast<int>(degrees.size());
      const Projection found = project_texture(grid_of(basis, degrees), product_of(dimension, ripple), 1e-6)
                                   .value_or(Projection{});
      REQUIRE(found.values.size() == expected.size());
      double error = 0;
      double total = 0;
      for (std::size_t i = 0; i < expected.size(); ++i) {
        error += weights[i] * std::abs(found.values[i] - expected[i]);
        total += weights[i];
      }
      CHECK(error / total <= found.error);
      CHECK(found.error < (dimension == 2 ? 1e-5 : 1e-2));
    }
  }
}

TEST_CASE("jumps, kinks, singularities and spikes are no texture") {
  for (const auto factor : std::initializer_list<double (*)(double)>{
           [](double t) { return t < 0.3 ? 1.0 : 2.0; }, [](double t) { return std::abs(t - 0.21); },
           [](double t) { return std::sqrt(1 + t); }, [](double t) { return std::log(std::abs(t)); },
           [](double t) { return 1 + std::exp(-4e6 * (t - 0.003) * (t - 0.003)); },
           [](double t) { return std::sqrt(t); }}) {
    CHECK_FALSE(project_texture(grid_of(Basis::legendre, std::vector{12, 12}), product_of(2, factor), 1e-6));
  }
}

}  // namespace
}  // namespace specvmm::data
