#include "spectral/bases/polynomial.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace specvmm::spectral {

std::vector<double> PolynomialBasis::positions() const {
  std::vector<double> all;
  for (const double t : rule_.nodes) all.push_back(map_.position(t));
  return all;
}

// Dᵢⱼ = (λⱼ/λᵢ)/(tᵢ − tⱼ) with the barycentric weights λ.
const Matrix& PolynomialBasis::by_variable() const {
  return by_variable_.get([this] {
    const std::vector<double>& t = rule_.nodes;
    const std::vector<double>& weight = cardinals_.barycentric_weights();
    Matrix d(degree_ + 1, degree_ + 1);
    for (int i = 0; i < d.rows; ++i) {
      const double factor = 1 / weight[i];
      for (int j = 0; j < d.columns; ++j) d(i, j) = i == j ? 0 : factor * weight[j] / (t[i] - t[j]);
    }
    return with_zero_row_sums(std::move(d));
  });
}

// Nearer to the end, dividing by the slope would magnify the polynomial's error too much.
double PolynomialBasis::variable_for(double s, int order) const {
  constexpr std::array least_distances{0.0, 1e-6, 1e-3};
  const auto least = [&](int end) { return map_.power[end] > 1 ? least_distances[order] : 0; };
  return map_.variable(std::clamp(s, least(0) - 1, 1 - least(1)));
}

Matrix PolynomialBasis::graded_derivative(const std::vector<double>& variables, int order) const {
  Matrix values(static_cast<int>(variables.size()), degree_ + 1);
  for (int i = 0; i < values.rows; ++i) cardinals_(variables[i], values.row(i));
  Matrix first = product(values, by_variable());
  Matrix result = order == 1 ? first : product(first, by_variable());
  for (int i = 0; i < result.rows; ++i) {
    const double factor = std::pow(map_.slope(variables[i]), -order);
    combine(factor, result.row(i), order == 1 ? 0 : -factor * map_.bend(variables[i]), first.row(i),
            result.row(i));
  }
  return result;
}

// At interior Legendre nodes, D·D equals the Galerkin stiffness matrix divided by the diagonal mass.
const Matrix& PolynomialBasis::derivative(int order) const {
  return (order == 1 ? first_ : second_).get([&] {
    if (map_.is_graded()) {
      std::vector<double> t = rule_.nodes;
      t.front() = variable_for(-1, order);
      t.back() = variable_for(1, order);
      return with_zero_row_sums(graded_derivative(t, order));
    }
    if (order == 2)
      return with_zero_row_sums(product(derivative(1), derivative(1), if_symmetric(Symmetry::odd)));
    Matrix d = by_variable();
    for (int i = 0; i < d.rows; ++i) scale(1 / map_.slope(rule_.nodes[i]), d.row(i), d.row(i));
    return with_zero_row_sums(std::move(d));
  });
}

Matrix PolynomialBasis::evaluation(const std::vector<double>& positions, int order) const {
  std::vector<double> t;
  for (const double s : positions) t.push_back(variable_for(s, order));
  if (order > 0 && map_.is_graded()) return graded_derivative(t, order);
  Matrix values(static_cast<int>(t.size()), degree_ + 1);
  for (int i = 0; i < values.rows; ++i) cardinals_(t[i], values.row(i));
  return order == 0 ? values : product(values, derivative(order));
}

// Values at the Chebyshev nodes −cos(πj/N), then the cosine transform.
Matrix PolynomialBasis::tail() const {
  const int n = degree_;
  std::vector<double> cosine(2 * static_cast<std::size_t>(n));
  for (int j = 0; j < 2 * n; ++j) cosine[j] = std::cos(std::numbers::pi * j / n);
  Matrix values(n + 1, n + 1);
  for (int j = 0; j <= n; ++j) cardinals_(-cosine[j], values.row(j));
  const auto end_factor = [n](int j) { return j == 0 || j == n ? 0.5 : 1.0; };
  const int count = std::max(2, (n + 1) / 4);
  Matrix analysis(count, n + 1);
  Matrix synthesis(n + 1, count);
  for (int row = 0; row < count; ++row) {
    const int k = n - row;
    for (int j = 0; j <= n; ++j) {
      synthesis(j, row) = cosine[j * k % (2 * n)];
      analysis(row, j) = 2 * end_factor(k) * end_factor(j) * synthesis(j, row) / n;
    }
  }
  return product(synthesis, product(analysis, values));
}

std::vector<double> PolynomialBasis::integrals() const {
  const Rule gauss = gauss_rule(degree_ + 8);
  std::vector<double> weights(degree_ + 1);
  std::vector<double> cardinal(degree_ + 1);
  for (std::size_t k = 0; k < gauss.nodes.size(); ++k) {
    cardinals_(gauss.nodes[k], cardinal);
    combine(1, weights, gauss.weights[k] * map_.slope(gauss.nodes[k]), cardinal, weights);
  }
  return weights;
}

// The end weight of Gauss and Lobatto's rule, or of Clenshaw and Curtis's.
double PolynomialBasis::penalty(int end) const {
  const double n = degree_;
  return (basis_ == Basis::legendre ? n * (n + 1) / 2 : n * n - (degree_ + 1) % 2) / map_.slope(2 * end - 1);
}

std::vector<double> PolynomialBasis::mass() const {
  std::vector<double> mass;
  for (int j = 0; j <= degree_ && basis_ == Basis::legendre; ++j)
    mass.push_back(rule_.weights[j] * map_.slope(rule_.nodes[j]));
  return mass;
}

}  // namespace specvmm::spectral
