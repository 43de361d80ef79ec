#include "data/line_quadrature.hpp"

#include <algorithm>
#include <cmath>

#include "base/simd.hpp"

namespace specvmm::data {
namespace {

/// What a call of the sampler costs, in samples.
constexpr double call_cost = 60;
/// Below this width, rounding of the coordinate takes over.
constexpr double narrowest = 2e-13;
constexpr int probe_count = 24;
using Probes = std::array<double, probe_count>;

/// Where evenly spaced values are least smooth, in units of their spacing.
struct Suspect {
  double lower;
  double upper;
  /// The size of the difference that gave it away.
  double strength;
};

/// A step that dwarfs all others is a jump; anything else lies near the largest fourth difference.
Suspect find_suspect(const Probes& v) {
  int at = 0;
  double largest = 0;
  double total = 0;
  for (int i = 0; i + 1 < probe_count; ++i) {
    const double step = std::abs(v[i + 1] - v[i]);
    total += step;
    if (step > largest) at = i;
    largest = std::max(largest, step);
  }
  if (largest > 0.75 * total) return {static_cast<double>(at), at + 1.0, largest};
  largest = -1;
  for (int i = 2; i + 2 < probe_count; ++i) {
    const double difference = std::abs(v[i - 2] + v[i + 2] - 4 * (v[i - 1] + v[i + 1]) + 6 * v[i]);
    if (difference > largest) at = i;
    largest = std::max(largest, difference);
  }
  return {at == 2 ? 0 : at - 1.7, at == probe_count - 3 ? probe_count - 1 : at + 1.7, largest};
}

double largest_size(ConstSpan values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

}  // namespace

bool is_reducible(double width, double tail, double size) {
  return width > narrowest && tail > 1e-14 * (1 + 1 / width) * size;
}

CellLine panel_points(double lower, double upper) {
  CellLine points = cell_rule().nodes;
  for (double& s : points) s = (lower * (1 - s) + upper * (1 + s)) / 2;
  return points;
}

SPECVMM_VECTORISED void add_moments(double lower, double upper, const double* values, std::size_t columns,
                                    double* moments) {
  std::array<CellLine, cell_order> legendre;  // NOLINT(*-member-init): filled before use
  legendre_table(panel_points(lower, upper), legendre);
  const CellLine& weights = cell_rule().weights;
  for (int i = 0; i < cell_order; ++i) {
    const double weight = weights[i] * (upper - lower) / 2;
    if (columns == 1) {
      const double term = weight * values[i];
      for (int m = 0; m < cell_order; ++m) moments[m] += term * legendre[m][i];
      continue;
    }
    for (int m = 0; m < cell_order; ++m) {
      const double factor = weight * legendre[m][i];
      for (std::size_t j = 0; j < columns; ++j) moments[m * columns + j] += factor * values[i * columns + j];
    }
  }
}

void LineQuadrature::sample(std::size_t count, const double* s, double* values) {
  std::array<double, batch> factors;  // NOLINT(*-member-init): filled before use
  cell_.sides[axis_].map(count, s, points_[axis_].data(), factors.data());
  function_(count, {points_[0].data(), points_[1].data(), points_[2].data()}, values);
  weigh_samples(count, scale_, factors.data(), values);
  spent_ += static_cast<double>(count) + call_cost;
}

void LineQuadrature::add_panels(std::initializer_list<std::array<double, 2>> intervals) {
  std::array<double, batch> s{};
  std::array<double, batch> values{};
  std::size_t count = 0;
  for (const auto& [lower, upper] : intervals) {
    std::ranges::copy(panel_points(lower, upper), &s[count]);
    count += cell_order;
  }
  sample(count, s.data(), values.data());
  const double* next = values.data();
  for (const auto& [lower, upper] : intervals) {
    Panel panel{lower, upper, {}, 0, 0};
    std::copy_n(next, cell_order, panel.values.begin());
    const double tail = tail_size(next);
    panel.error = tail * (upper - lower);
    const double size = largest_size(panel.values);
    peak_ = std::max(peak_, size);
    if (is_reducible(upper - lower, tail, size)) panel.reducible = panel.error;
    panels_.push_back(panel);
    next += cell_order;
  }
}

/// Closes in on the least smooth point of a panel. If that is an end, the panel is graded towards it instead.
Break LineQuadrature::locate(const Panel& panel, double tolerance, bool follow_to_end) {
  const double width = panel.upper - panel.lower;
  const auto graded = [](double cut) { return Break{cut, cut, 0, false}; };
  double lower = panel.lower;
  double upper = panel.upper;
  while (true) {
    const double spacing = (upper - lower) / (probe_count - 1);
    Probes s{};
    Probes values{};
    for (int i = 0; i < probe_count; ++i) s[i] = lower + i * spacing;
    s.back() = upper;
    sample(probe_count, s.data(), values.data());
    const Suspect suspect = find_suspect(values);
    upper -= (probe_count - 1 - suspect.upper) * spacing;
    lower += suspect.lower * spacing;
    if (!follow_to_end && lower == panel.lower) return graded(lower + 0.22 * width);
    if (!follow_to_end && upper == panel.upper) return graded(upper - 0.22 * width);
    const double mass = (upper - lower) * largest_size(values);
    if (mass <= tolerance / 8 || upper - lower < narrowest) return {lower, upper, 2 * mass};
    if (suspect.strength * width <= tolerance / 8) return {(lower + upper) / 2, (lower + upper) / 2, 0};
  }
}

void LineQuadrature::resolve(int axis, const std::array<double, 3>& through, double tolerance, double budget,
                             ConstSpan seeds) {
  axis_ = axis;
  scale_ = 1;
  for (int other = 0; other < cell_.dimension; ++other) {
    if (other == axis) continue;
    double t = 0;
    double factor = 0;
    cell_.sides[other].map(1, &through[other], &t, &factor);
    points_[other].fill(t);
    scale_ *= factor;
  }
  panels_.clear();
  breaks_.clear();

  for (std::size_t i = 0; i <= seeds.size(); ++i) {
    add_panels({{i == 0 ? -1 : seeds[i - 1], i == seeds.size() ? 1 : seeds[i]}});
  }
  const double limit = spent_ + budget;
  for (bool first = true; spent_ < limit; first = false) {
    double reducible = 0;
    for (const Panel& panel : panels_) reducible += panel.reducible;
    if (!(reducible > tolerance)) return;
    const auto worst = std::ranges::max_element(panels_, {}, &Panel::reducible);
    const Panel panel = *worst;
    panels_.erase(worst);
    const Break found = locate(panel, tolerance, first);
    if (found.located) breaks_.push_back(found);
    add_panels({{panel.lower, found.lower}, {found.upper, panel.upper}});
  }
}

double LineQuadrature::moments(double* values) const {
  std::fill_n(values, cell_order, 0.0);
  double error = 0;
  for (const Panel& panel : panels_) {
    if (largest_size(panel.values) > 0) add_moments(panel.lower, panel.upper, panel.values.data(), 1, values);
    error += panel.error;
  }
  for (const Break& gap : breaks_) error += gap.error;
  return error;
}

}  // namespace specvmm::data
