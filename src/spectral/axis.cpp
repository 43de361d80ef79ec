#include "spectral/axis.hpp"

#include <algorithm>
#include <cmath>
#include <list>
#include <mutex>
#include <numbers>

namespace specvmm::spectral {
namespace {

/// Sets the diagonal so that constants have derivative zero, which also cancels most of the rounding.
Matrix with_zero_row_sums(Matrix a) {
  for (int i = 0; i < a.rows; ++i) {
    double sum = 0;
    for (int j = 0; j < i; ++j) sum += a(i, j);
    double far_side = 0;
    for (int j = a.columns - 1; j > i; --j) far_side += a(i, j);
    a(i, i) = -(sum + far_side);
  }
  return a;
}

}  // namespace

std::shared_ptr<const Axis> Axis::get(const AxisSpec& spec) {
  constexpr double kept_entries = 2e6;  // of one matrix for each axis: about 200 MB in all
  constexpr std::size_t kept_axes = 100;
  static std::mutex mutex;
  static std::list<std::shared_ptr<const Axis>> recent;
  const std::lock_guard lock(mutex);
  const auto found = std::ranges::find_if(recent, [&](const auto& axis) { return axis->spec() == spec; });
  if (found != recent.end()) {
    recent.splice(recent.begin(), recent, found);
    return recent.front();
  }
  double entries = 0;
  std::size_t count = 0;
  recent.remove_if([&](const auto& axis) {
    entries += std::pow(axis->degree(), 2);
    return ++count > kept_axes || (count > 1 && entries > kept_entries);
  });
  recent.push_front(std::make_shared<const Axis>(spec));
  return recent.front();
}

Axis::Axis(const AxisSpec& spec)
    : spec_(spec), rule_(lobatto_rule(spec.basis, spec.degree)), cardinals_(spec.basis, rule_) {
  for (const double t : rule_.nodes) positions_.push_back(spec.map.position(t));
}

std::vector<double> Axis::clearances() const {
  std::vector<double> values;
  for (int i = 1; i < degree(); ++i) values.push_back(spec_.map.clearance(rule_.nodes[i]));
  return values;
}

// Dᵢⱼ = (λⱼ/λᵢ)/(tᵢ − tⱼ) with the barycentric weights λ.
const Matrix& Axis::by_variable() const {
  return by_variable_.get([this] {
    const std::vector<double>& t = rule_.nodes;
    const std::vector<double>& weight = cardinals_.barycentric_weights();
    Matrix d(degree() + 1, degree() + 1);
    for (int i = 0; i < d.rows; ++i) {
      const double factor = 1 / weight[i];
      for (int j = 0; j < d.columns; ++j) d(i, j) = i == j ? 0 : factor * weight[j] / (t[i] - t[j]);
    }
    return with_zero_row_sums(std::move(d));
  });
}

// Nearer to the end, dividing by the slope would magnify the polynomial's error too much.
double Axis::variable_for(double s, int order) const {
  constexpr std::array least_distances{0.0, 1e-6, 1e-3};
  const auto least = [&](int end) { return spec_.map.power[end] > 1 ? least_distances[order] : 0; };
  return spec_.map.variable(std::clamp(s, least(0) - 1, 1 - least(1)));
}

Matrix Axis::graded_derivative(const std::vector<double>& variables, int order) const {
  Matrix values(static_cast<int>(variables.size()), degree() + 1);
  for (int i = 0; i < values.rows; ++i) cardinals_(variables[i], values.row(i));
  Matrix first = product(values, by_variable());
  Matrix result = order == 1 ? first : product(first, by_variable());
  for (int i = 0; i < result.rows; ++i) {
    const double factor = std::pow(spec_.map.slope(variables[i]), -order);
    combine(factor, result.row(i), order == 1 ? 0 : -factor * spec_.map.bend(variables[i]), first.row(i),
            result.row(i));
  }
  return result;
}

// At interior Legendre nodes, D·D equals the Galerkin stiffness matrix divided by the diagonal mass.
const Matrix& Axis::derivative(int order) const {
  return (order == 1 ? first_ : second_).get([&] {
    if (spec_.map.is_graded()) {
      std::vector<double> t = rule_.nodes;
      t.front() = variable_for(-1, order);
      t.back() = variable_for(1, order);
      return with_zero_row_sums(graded_derivative(t, order));
    }
    if (order == 2)
      return with_zero_row_sums(product(derivative(1), derivative(1), if_symmetric(Symmetry::odd)));
    Matrix d = by_variable();
    for (int i = 0; i < d.rows; ++i) scale(1 / spec_.map.slope(rule_.nodes[i]), d.row(i), d.row(i));
    return with_zero_row_sums(std::move(d));
  });
}

// The interior values fix a polynomial of degree − 2, whose end values take the place of the true ones.
std::vector<double> Axis::interior_weights() const {
  const Rule gauss = gauss_rule(degree());
  const std::vector<double>& t = rule_.nodes;
  std::vector<double> weights(degree() - 1);
  std::vector<double> cardinal(degree() + 1);
  for (std::size_t k = 0; k < gauss.nodes.size(); ++k) {
    const double point = gauss.nodes[k];
    cardinals_(point, cardinal);
    const double factor = gauss.weights[k] * spec_.map.slope(point) / (2 * (1 - point * point));
    for (int j = 1; j < degree(); ++j) weights[j - 1] += factor * cardinal[j] * (1 - t[j] * t[j]);
  }
  return weights;
}

Matrix Axis::evaluation(const std::vector<double>& positions, int order) const {
  std::vector<double> t;
  for (const double s : positions) t.push_back(variable_for(s, order));
  if (order > 0 && spec_.map.is_graded()) return graded_derivative(t, order);
  Matrix values(static_cast<int>(t.size()), degree() + 1);
  for (int i = 0; i < values.rows; ++i) cardinals_(t[i], values.row(i));
  return order == 0 ? values : product(values, derivative(order));
}

// Values at the Chebyshev nodes −cos(πj/N), then the cosine transform.
const AxisOperator& Axis::to_tail() const {
  return to_tail_.get([this] {
    const int n = degree();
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
    return product(synthesis, product(analysis, values)).packed(Symmetry::even);
  });
}

const AxisOperator& Axis::integral() const {
  return integral_.get([this] {
    const Rule gauss = gauss_rule(degree() + 8);
    Matrix weights(1, degree() + 1);
    std::vector<double> cardinal(degree() + 1);
    for (std::size_t k = 0; k < gauss.nodes.size(); ++k) {
      cardinals_(gauss.nodes[k], cardinal);
      combine(1, weights.entries, gauss.weights[k] * spec_.map.slope(gauss.nodes[k]), cardinal,
              weights.entries);
    }
    return weights.packed(Symmetry::none);
  });
}

const Derivatives& Axis::full() const {
  return full_.get([this] {
    return Derivatives{derivative(1).packed(if_symmetric(Symmetry::odd)),
                       derivative(2).packed(if_symmetric(Symmetry::even))};
  });
}

std::vector<double> Axis::mass() const {
  std::vector<double> mass;
  for (int j = 0; j <= degree() && spec_.basis == Basis::legendre; ++j)
    mass.push_back(rule_.weights[j] * spec_.map.slope(rule_.nodes[j]));
  return mass;
}

}  // namespace specvmm::spectral
