#include "spectral/axis.hpp"

#include <algorithm>
#include <cmath>
#include <list>
#include <mutex>
#include <numbers>

#include "spectral/dense.hpp"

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

/// The two end rows of the first derivative, as outward slopes.
Matrix outward(const Matrix& first, Nodes columns) {
  Matrix slopes = block(first, Nodes::ends, columns);
  scale(-1, slopes.row(0), slopes.row(0));
  return slopes;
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

// Dᵢⱼ = (λⱼ/λᵢ)/(tᵢ − tⱼ)/s′(tᵢ) with the barycentric weights λ. At interior Legendre nodes, D·D equals the
// Galerkin stiffness matrix divided by the diagonal mass.
const Matrix& Axis::derivative(int order) const {
  const Matrix& first = first_.get([this] {
    const std::vector<double>& t = rule_.nodes;
    const std::vector<double>& weight = cardinals_.barycentric_weights();
    Matrix d(degree() + 1, degree() + 1);
    for (int i = 0; i < d.rows; ++i) {
      const double factor = 1 / (weight[i] * spec_.map.slope(t[i]));
      for (int j = 0; j < d.columns; ++j) d(i, j) = i == j ? 0 : factor * weight[j] / (t[i] - t[j]);
    }
    return with_zero_row_sums(std::move(d));
  });
  if (order == 1) return first;
  return second_.get([&] { return with_zero_row_sums(product(first, first, Symmetry::odd)); });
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
  Matrix values(static_cast<int>(positions.size()), degree() + 1);
  for (int i = 0; i < values.rows; ++i) cardinals_(spec_.map.variable(positions[i]), values.row(i));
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
    return Derivatives{derivative(1).packed(Symmetry::odd), derivative(2).packed(Symmetry::even)};
  });
}

const Derivatives& Axis::interior() const {
  return interior_.get([this] {
    const auto pack = [this](int order) {
      const Matrix part = block(derivative(order), Nodes::interior, Nodes::interior);
      if (spec_.basis == Basis::chebyshev && spec_.map == AxisMap{}) {
        return AxisOperator::chebyshev_derivative(degree(), order, part.entries);
      }
      return part.packed(order == 1 ? Symmetry::odd : Symmetry::even);
    };
    return Derivatives{pack(1), pack(2)};
  });
}

const AxisOperator& Axis::end_source() const {
  return end_source_.get(
      [this] { return block(derivative(2), Nodes::interior, Nodes::ends).packed(Symmetry::even); });
}

std::vector<double> Axis::interior_mass() const {
  std::vector<double> mass;
  for (int j = 1; j < degree() && spec_.basis == Basis::legendre; ++j) {
    mass.push_back(rule_.weights[j] * spec_.map.slope(rule_.nodes[j]));
  }
  return mass;
}

const Modes& Axis::dirichlet_modes() const {
  return dirichlet_.get([this] {
    return diagonalise(block(derivative(2), Nodes::interior, Nodes::interior), interior_mass());
  });
}

// The slope conditions fix the end values in terms of the interior ones.
const NeumannOperators& Axis::neumann() const {
  return neumann_.get([this] {
    const Matrix source = product(block(derivative(2), Nodes::interior, Nodes::ends),
                                  inverse(outward(derivative(1), Nodes::ends)));
    Matrix second = block(derivative(2), Nodes::interior, Nodes::interior);
    combine(1, second.entries, -1, product(source, outward(derivative(1), Nodes::interior)).entries,
            second.entries);
    return NeumannOperators{second.packed(Symmetry::even), source.packed(Symmetry::even),
                            diagonalise(second, {})};
  });
}

const FlatOperators& Axis::flat() const {
  return flat_.get([this] {
    // The end values that make ∂u/∂n − weight · u″ vanish at both ends.
    const auto end_values = [this](double weight) {
      const auto condition = [&](Nodes columns, double sign) {
        Matrix rows = outward(derivative(1), columns);
        combine(sign, rows.entries, -sign * weight, block(derivative(2), Nodes::ends, columns).entries,
                rows.entries);
        return rows;
      };
      return product(inverse(condition(Nodes::ends, 1)), condition(Nodes::interior, -1));
    };
    const auto closed = [this](int order, const Matrix& ends) {
      Matrix part = product(block(derivative(order), Nodes::interior, Nodes::ends), ends);
      combine(1, part.entries, 1, block(derivative(order), Nodes::interior, Nodes::interior).entries,
              part.entries);
      return part;
    };
    Matrix ends = end_values(0);
    Matrix extension(degree() + 1, degree() - 1);
    for (int j = 1; j < degree(); ++j) extension(j, j - 1) = 1;
    std::ranges::copy(ends.row(0), extension.row(0).begin());
    std::ranges::copy(ends.row(1), extension.row(degree()).begin());
    const double end_mass = spec_.basis == Basis::legendre ? rule_.weights[0] * spec_.map.slope(1) : 0;
    return FlatOperators{{closed(1, ends).packed(Symmetry::odd), closed(2, ends).packed(Symmetry::even)},
                         extension.packed(Symmetry::even),
                         diagonalise(closed(2, end_values(end_mass)), interior_mass())};
  });
}

const ClampedOperators& Axis::clamped() const {
  return clamped_.get([this] {
    const double penalty =
        degree() * (degree() + 1.0) / (2 * spec_.map.slope(1));  // 1/(Legendre's end weight)
    Matrix ends = block(derivative(2), Nodes::ends, Nodes::interior);
    combine(1, ends.entries, -penalty, outward(derivative(1), Nodes::interior).entries, ends.entries);
    return ClampedOperators{
        penalty, ends.packed(Symmetry::even),
        diagonalise_update(dirichlet_modes(), block(derivative(2), Nodes::interior, Nodes::ends), ends)};
  });
}

}  // namespace specvmm::spectral
