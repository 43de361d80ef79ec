#include "spectral/quadrature.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/simd.hpp"

namespace specvmm::spectral {
namespace {

using std::numbers::pi;

/// Pₙ and Pₙ₋₁ at every t, by (k + 1) Pₖ₊₁ = (2k + 1) t Pₖ − k Pₖ₋₁.
SPECVMM_VECTORISED void legendre(int n, const std::vector<double>& t, std::vector<double>& last,
                                 std::vector<double>& before) {
  last = t;
  before.assign(t.size(), 1);
  for (int k = 1; k < n; ++k) {
    const double ratio = k / (k + 1.0);
    for (std::size_t i = 0; i < t.size(); ++i) {
      const double product = t[i] * last[i];
      before[i] = product + ratio * (product - before[i]);
    }
    last.swap(before);
  }
}

/// Newton's method on all nodes at once; step(t, Pₙ, Pₙ₋₁) is the correction. Returns Pₙ and Pₙ₋₁ there.
template <class Step>
std::array<std::vector<double>, 2> polish(int n, std::vector<double>& nodes, const Step& step) {
  std::array<std::vector<double>, 2> p;
  double largest = 1;
  for (int iteration = 0; iteration < 20 && largest > 1e-15; ++iteration) {
    legendre(n, nodes, p[0], p[1]);
    largest = 0;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const double change = step(nodes[i], p[0][i], p[1][i]);
      nodes[i] -= change;
      largest = std::max(largest, std::abs(change));
    }
  }
  legendre(n, nodes, p[0], p[1]);
  return p;
}

Rule symmetric(Rule rule) {
  const std::size_t count = rule.nodes.size();
  for (std::size_t i = 0; i < count / 2; ++i) {
    rule.nodes[count - 1 - i] = -rule.nodes[i];
    rule.weights[count - 1 - i] = rule.weights[i];
  }
  if (count % 2 == 1) rule.nodes[count / 2] = 0;
  return rule;
}

}  // namespace

Rule gauss_rule(int count) {
  Rule rule;
  for (int i = 0; i < count; ++i) rule.nodes.push_back(-std::cos(pi * (i + 0.75) / (count + 0.5)));
  const auto slope = [count](double t, double last, double before) {
    return count * (before - t * last) / (1 - t * t);
  };
  const auto p = polish(count, rule.nodes,
                        [&](double t, double last, double before) { return last / slope(t, last, before); });
  for (int i = 0; i < count; ++i) {
    const double t = rule.nodes[i];
    rule.weights.push_back(2 / ((1 - t * t) * std::pow(slope(t, p[0][i], p[1][i]), 2)));
  }
  return symmetric(rule);
}

Rule lobatto_rule(Basis basis, int degree) {
  Rule rule;
  const double shift = basis == Basis::legendre ? 0.25 : 0;
  for (int i = 0; i <= degree; ++i) rule.nodes.push_back(-std::cos(pi * (i + shift) / (degree + 2 * shift)));
  rule.nodes.front() = -1;
  rule.nodes.back() = 1;
  if (basis == Basis::chebyshev) {
    rule.weights.assign(degree + 1, pi / degree);
    rule.weights.front() /= 2;
    return symmetric(rule);
  }
  // The nodes are the roots of t Pₙ − Pₙ₋₁, whose derivative is (n + 1) Pₙ.
  const auto p = polish(degree, rule.nodes, [degree](double t, double last, double before) {
    return (t * last - before) / ((degree + 1) * last);
  });
  for (const double value : p[0]) rule.weights.push_back(2 / (degree * (degree + 1.0) * value * value));
  return symmetric(rule);
}

Rule trapezoidal_rule(int count) {
  Rule rule{{}, std::vector<double>(count + 1, 2.0 / count)};
  for (int i = 0; i <= count; ++i) rule.nodes.push_back((2.0 * i - count) / count);
  rule.weights.front() /= 2;
  return symmetric(rule);
}

Cardinals::Cardinals(const Rule& trapezoidal) : Cardinals(Basis::chebyshev, trapezoidal) {
  is_periodic_ = true;
  for (const double t : nodes_) {
    sines_.push_back(std::sin(pi / 2 * t));
    cosines_.push_back(std::cos(pi / 2 * t));
  }
}

Cardinals::Cardinals(Basis basis, const Rule& lobatto) : nodes_(lobatto.nodes), weights_(lobatto.weights) {
  for (std::size_t j = 0; j < weights_.size(); ++j) {
    if (basis == Basis::legendre) weights_[j] = std::sqrt(weights_[j]);
    if (j % 2 == 1) weights_[j] = -weights_[j];
  }
}

void Cardinals::operator()(double t, Span values) const {
  const auto nearest = std::ranges::lower_bound(nodes_, t - 1e-100);
  if (nearest != nodes_.end() && *nearest <= t + 1e-100) {
    std::ranges::fill(values, 0.0);
    values[nearest - nodes_.begin()] = 1;
    if (is_periodic_) values.front() = values.back() = (values.front() + values.back()) / 2;
    return;
  }
  if (is_periodic_) {
    const double sine = std::sin(pi / 2 * t);
    const double cosine = std::cos(pi / 2 * t);
    const bool is_odd = nodes_.size() % 2 == 0;
    for (std::size_t j = 0; j < nodes_.size(); ++j)
      values[j] = weights_[j] * (is_odd ? 1 : cosine * cosines_[j] + sine * sines_[j]) /
                  (sine * cosines_[j] - cosine * sines_[j]);
    // Beside t that difference has lost its digits.
    const auto above = static_cast<std::size_t>(nearest - nodes_.begin());
    for (std::size_t j = std::max<std::size_t>(above, 1) - 1; j <= std::min(above, nodes_.size() - 1); ++j) {
      const double angle = pi / 2 * (t - nodes_[j]);
      values[j] = weights_[j] / (is_odd ? std::sin(angle) : std::tan(angle));
    }
    // Of the two, the nearer is the more accurate.
    values.front() = values.back() = t < 0 ? values.front() : values.back();
  } else {
    for (std::size_t j = 0; j < nodes_.size(); ++j) values[j] = weights_[j] / (t - nodes_[j]);
  }
  double sum = 0;
  for (const double value : values) sum += value;
  const double inverse = 1 / sum;
  for (double& value : values) value *= inverse;
}

}  // namespace specvmm::spectral
