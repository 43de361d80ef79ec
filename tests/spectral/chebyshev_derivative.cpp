#include "spectral/chebyshev_derivative.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <stdexcept>

#include "base/parallel.hpp"
#include "spectral/axis_operator.hpp"
#include "spectral/reference_contraction.hpp"

namespace specvmm::spectral {
namespace {

/// The interior of the collocation matrix, from the barycentric formulas
/// D[i][j] = (−1)^(i+j) / (xᵢ − xⱼ) and D²[i][j] = 2 D[i][j] (D[i][i] − 1 / (xᵢ − xⱼ)).
Vector collocation_matrix(int degree, int order) {
  const double h = std::numbers::pi / degree;
  Vector entries;
  for (int i = 1; i < degree; ++i) {
    const double x = -std::cos(i * h);
    const double s = std::pow(std::sin(i * h), 2);
    const double diagonal = -x / (2 * s);
    for (int j = 1; j < degree; ++j) {
      if (i == j) {
        entries.push_back(order == 1 ? diagonal : -((degree * degree - 1) * s + 3) / (3 * s * s));
        continue;
      }
      const double gap = 2 * std::sin((i + j) * h / 2) * std::sin((i - j) * h / 2);
      const double first = ((i + j) % 2 == 0 ? 1 : -1) / gap;
      entries.push_back(order == 1 ? first : 2 * first * (diagonal - 1 / gap));
    }
  }
  return entries;
}

Vector rough_values(std::size_t size) {
  Vector x(size);
  for (std::size_t i = 0; i < size; ++i) x[i] = std::sin(static_cast<double>(i * i + 1));
  return x;
}

double relative_error(Vector x, double factor, const Vector& expected) {
  combine(1, x, -factor, expected, x);
  return max_abs(x) / (1 + max_abs(expected));
}

TEST_CASE("cosine transforms differentiate like the collocation matrix") {
  const ThreadLimit limit(0);
  for (const int degree : {2, 3, 4, 7, 8, 9, 16, 25, 33, 97, 128}) {
    for (const int order : {1, 2}) {
      const ChebyshevDerivative derivative(degree, order);
      const Vector entries = collocation_matrix(degree, order);
      for (const auto& sides : {std::array{1, 1}, {11, 1}, {1, 19}, {7, 13}}) {
        INFO("degree ", degree, ", order ", order, ", outer ", sides[0], ", inner ", sides[1]);
        const Shape shape{{sides[0], degree - 1, sides[1]}};
        const Vector in = rough_values(shape.size());
        Vector out(in.size(), NAN);
        derivative.run({sides[0], sides[1], in.data(), out.data(), 2, false});
        derivative.run({sides[0], sides[1], in.data(), out.data(), -0.5, true});
        CHECK(relative_error(out, 1.5, reference_contraction(degree - 1, entries, shape, 1, in)) < 1e-12);
      }
    }
  }
}

TEST_CASE("a Chebyshev derivative is the same operator on either path") {
  REQUIRE(transform_is_faster(384, InstructionSet::generic));
  REQUIRE_FALSE(transform_is_faster(33, InstructionSet::generic));
  for (const int degree : {33, 384}) {
    for (const int order : {1, 2}) {
      const Vector entries = collocation_matrix(degree, order);
      const auto derivative =
          AxisOperator::chebyshev_derivative(degree, order, entries, InstructionSet::generic);
      CHECK(derivative.rows() == degree - 1);
      for (int axis = 0; axis < 3; ++axis) {
        const Shape shape = Shape{{2, 3, 2}}.with(axis, degree - 1);
        const Vector in = rough_values(shape.size());
        Vector out(in.size());
        derivative.apply(shape, axis, in.data(), out.data());
        CHECK(relative_error(out, 1, reference_contraction(degree - 1, entries, shape, axis, in)) < 1e-12);
      }
    }
  }
  CHECK_THROWS_AS(AxisOperator::chebyshev_derivative(3, 3, Vector(4)), std::invalid_argument);
}

TEST_CASE("a large prime factor keeps a degree with the matrix") {
  CHECK(transform_is_faster(2048, InstructionSet::avx512));
  CHECK_FALSE(transform_is_faster(2049, InstructionSet::avx512));  // 3 × 683
}

}  // namespace
}  // namespace specvmm::spectral
