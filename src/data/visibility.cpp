#include "data/projection.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/quadrature.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::data {
namespace {

/// For each dense point, the largest of sign · values over the four nearest nodes along every axis.
Vector envelope(int dimension, const std::vector<double>& nodes, Vector values,
                const std::vector<double>& dense, double sign) {
  scale(sign, values, values);
  const std::size_t n = nodes.size();
  std::size_t inner = values.size() / n;
  for (int a = 0; a < dimension; ++a, inner /= n) {
    const std::size_t outer = values.size() / (n * inner);
    Vector next(outer * dense.size() * inner, -INFINITY);
    for (std::size_t row = 0; row < outer * dense.size(); ++row) {
      const std::size_t above = std::ranges::lower_bound(nodes, dense[row % dense.size()]) - nodes.begin();
      for (std::size_t j = std::max<std::size_t>(above, 2) - 2; j < std::min(above + 2, n); ++j) {
        const double* from = &values[(row / dense.size() * n + j) * inner];
        for (std::size_t k = 0; k < inner; ++k)
          next[row * inner + k] = std::fmax(next[row * inner + k], from[k]);
      }
    }
    values = std::move(next);
  }
  return values;
}

}  // namespace

int degree_to_see(int dimension, const Sampler& function) {
  std::vector<double> dense(std::array{4001, 251, 61}[dimension - 1]);
  for (std::size_t i = 0; i < dense.size(); ++i) dense[i] = 0.95 * (-1 + (2.0 * i + 0.93) / dense.size());
  const Vector truth = spectral::tabulate(function, spectral::Coordinates(dimension, dense));
  double low = INFINITY;
  double high = -INFINITY;
  for (const double value : truth) {
    low = std::fmin(low, value);
    high = std::fmax(high, value);
  }
  const int highest = std::array{769, 193, 49}[dimension - 1];
  for (int degree = 13; degree < highest; degree = 2 * degree - 1) {
    std::vector<double> nodes = spectral::lobatto_rule(Basis::legendre, degree).nodes;
    nodes = {nodes.begin() + 1, nodes.end() - 1};
    const Vector values = spectral::tabulate(function, spectral::Coordinates(dimension, nodes));
    const auto covers = [&](double sign) {
      const Vector bound = envelope(dimension, nodes, values, dense, sign);
      return std::ranges::equal(truth, bound, [&](double value, double most) {
        return !(sign * value > most + 0.1 * (high - low));
      });
    };
    if (covers(1) && covers(-1)) return degree;
  }
  return highest;
}

}  // namespace specvmm::data
