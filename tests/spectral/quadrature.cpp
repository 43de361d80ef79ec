#include "spectral/quadrature.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

using namespace specvmm;
using namespace specvmm::spectral;

namespace {

double power_sum(const Rule& rule, int power) {
  double sum = 0;
  for (std::size_t i = 0; i < rule.nodes.size(); ++i) sum += rule.weights[i] * std::pow(rule.nodes[i], power);
  return sum;
}

/// ∫ tᵏ ω for even k.
double power_integral(Basis basis, int power) {
  double integral = basis == Basis::legendre ? 2.0 / (power + 1) : std::numbers::pi;
  for (int k = 2; basis == Basis::chebyshev && k <= power; k += 2) integral *= (k - 1.0) / k;
  return integral;
}

void check_rule(const Rule& rule, Basis basis, int highest_power) {
  CHECK(std::ranges::is_sorted(rule.nodes));
  CHECK(std::equal(rule.nodes.begin(), rule.nodes.end(), rule.nodes.rbegin(),
                   [](double a, double b) { return a == -b; }));
  CHECK(std::equal(rule.weights.begin(), rule.weights.end(), rule.weights.rbegin()));
  for (const int power : {0, std::min(2, highest_power), highest_power}) {
    CHECK(std::abs(power_sum(rule, power) - power_integral(basis, power)) < 1e-13);
  }
}

}  // namespace

TEST_CASE("a Gauss rule of n points is exact below degree 2n") {
  for (const int count : {1, 2, 3, 8, 33, 500}) check_rule(gauss_rule(count), Basis::legendre, 2 * count - 2);
}

TEST_CASE("a Lobatto rule of degree n includes the ends and is exact below degree 2n") {
  for (const Basis basis : {Basis::legendre, Basis::chebyshev}) {
    for (const int degree : {2, 3, 16, 65, 2048}) {
      const Rule rule = lobatto_rule(basis, degree);
      CHECK(std::ssize(rule.nodes) == degree + 1);
      CHECK(rule.nodes.front() == -1);
      check_rule(rule, basis, 2 * degree - 2);
    }
  }
}

TEST_CASE("cardinal polynomials reproduce a polynomial on and between the nodes") {
  for (const Basis basis : {Basis::legendre, Basis::chebyshev}) {
    const Rule rule = lobatto_rule(basis, 12);
    const Cardinals cardinals(basis, rule);
    Vector values(13);
    for (const double t : {-1.0, -0.999, 0.0, 0.3, rule.nodes[9], 1.0}) {
      cardinals(t, values);
      double sum = 0;
      for (int j = 0; j <= 12; ++j) sum += values[j] * std::pow(0.3 + 0.7 * rule.nodes[j], 12);
      CHECK(std::abs(sum - std::pow(0.3 + 0.7 * t, 12)) < 1e-14);
    }
  }
}
