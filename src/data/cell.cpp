#include "data/cell.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "base/shared_state.hpp"
#include "base/simd.hpp"
#include "spectral/quadrature.hpp"

namespace specvmm::data {
namespace {

/// The largest |t| that is sampled.
constexpr double innermost = 1 - 0x1p-48;

CellRule make_rule() {
  const spectral::Rule lobatto = spectral::lobatto_rule(Basis::legendre, cell_order - 1);
  CellRule rule{};
  std::ranges::copy(lobatto.nodes, rule.nodes.begin());
  std::ranges::copy(lobatto.weights, rule.weights.begin());
  std::array<CellLine, cell_order> legendre{};
  legendre_table(rule.nodes, legendre);
  for (int m = 0; m < cell_order; ++m) {
    const double inverse_norm = m == cell_order - 1 ? m / 2.0 : m + 0.5;
    for (int i = 0; i < cell_order; ++i) {
      rule.from_moments[i][m] = inverse_norm * legendre[m][i];
      if (m >= cell_order - 4) rule.tail[cell_order - 1 - m][i] = rule.from_moments[i][m] * rule.weights[i];
    }
  }
  return rule;
}

SPECVMM_VECTORISED void map_points(const std::array<double, 12>& series, bool legendre,
                                   std::array<double, 2> closed, std::size_t count,
                                   const double* __restrict s, double* __restrict t,
                                   double* __restrict factor) {
  for (std::size_t i = 0; i < count; ++i) {
    double sum = series.back();
    for (int k = 10; k >= 0; --k) sum = sum * s[i] + series[k];
    sum = sum < innermost ? sum : innermost;
    t[i] = sum > -innermost ? sum : -innermost;
    factor[i] = (1 - closed[1] * t[i]) * (1 + closed[0] * t[i]);
  }
  if (!legendre) return;
  for (std::size_t i = 0; i < count; ++i) factor[i] *= std::sqrt((1 - t[i]) * (1 + t[i]));
}

CellLine inner_weights() {
  CellLine weights = cell_rule().weights;
  weights.front() = weights.back() = 0;
  return weights;
}

/// Σ |values[i]| Π weights, over a tensor grid with `dimension` axes.
double integrate_size(int dimension, const CellLine& weights, const double* values) {
  if (dimension == 0) return std::abs(*values);
  CellLine sums{};
  const std::size_t lines = cell_size(dimension - 1);
  for (std::size_t line = 0; line < lines; ++line) {
    const double weight =
        (dimension > 1 ? weights[line % cell_order] : 1) * (dimension > 2 ? weights[line / cell_order] : 1);
    for (int i = 0; i < cell_order; ++i) sums[i] += weight * std::abs(values[line * cell_order + i]);
  }
  double sum = 0;
  for (int i = 0; i < cell_order; ++i) sum += weights[i] * sums[i];
  return sum;
}

}  // namespace

const CellRule& cell_rule() {
  return made_once([] { return make_rule(); });
}

double tail_size(const double* values) {
  // The rows are odd and even in turn, which halves the work.
  const auto& tail = cell_rule().tail;
  std::array<double, 4> sums{};
  for (int i = 0; i < cell_order / 2; ++i) {
    const double odd = values[i] - values[cell_order - 1 - i];
    const double even = values[i] + values[cell_order - 1 - i];
    for (int k = 0; k < 4; ++k) sums[k] += tail[k][i] * (k % 2 == 0 ? odd : even);
  }
  return std::abs(sums[0]) + std::abs(sums[1]) + std::abs(sums[2]) + std::abs(sums[3]);
}

SPECVMM_VECTORISED void tail_sizes(const double* values, std::size_t columns, double* sizes) {
  if (columns == 1) {
    *sizes = tail_size(values);
    return;
  }
  std::fill_n(sizes, columns, 0.0);
  for (const CellLine& row : cell_rule().tail) {
    for (std::size_t first = 0; first < columns; first += cell_order) {
      CellLine sums{};
      for (int i = 0; i < cell_order; ++i) {
#pragma GCC unroll 1
        for (int j = 0; j < cell_order; ++j) sums[j] += row[i] * values[i * columns + first + j];
      }
      for (int j = 0; j < cell_order; ++j) sizes[first + j] += std::abs(sums[j]);
    }
  }
}

SPECVMM_VECTORISED void legendre_table(const CellLine& s, std::array<CellLine, cell_order>& table) {
  const CellLine x = s;
  table[0].fill(1);
  table[1] = x;
#pragma GCC unroll 16
  for (int m = 1; m + 1 < cell_order; ++m) {
    const double ratio = m / (m + 1.0);
    for (int i = 0; i < cell_order; ++i)
      table[m + 1][i] = (1 + ratio) * x[i] * table[m][i] - ratio * table[m - 1][i];
  }
}

SPECVMM_VECTORISED std::size_t weigh_samples(std::size_t count, double scale, const double* factors,
                                             double* values) {
  std::size_t dropped = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const double value = values[i] * scale * factors[i];
    const bool finite = std::abs(value) <= std::numeric_limits<double>::max();
    values[i] = finite ? value : 0;
    dropped += finite ? 0 : 1;
  }
  return dropped;
}

CellSide::CellSide(const spectral::AxisSpec& axis, int index, int count)
    : legendre_(axis.has_unit_weight()),
      closed_{is_open(axis.ends[0]) ? 0.0 : 1.0, is_open(axis.ends[1]) ? 0.0 : 1.0} {
  // t = sin(centre + half s), with the centre measured from the middle so that opposite cells mirror exactly.
  const double half = std::numbers::pi / (2 * count);
  const double centre = (2 * index + 1 - count) * half;
  if (index == 0 || index == count - 1) blind_length_ = std::acos(innermost) / half;
  series_[0] = std::sin(centre);
  series_[1] = std::cos(centre) * half;
  for (int k = 2; k < std::ssize(series_); ++k) series_[k] = -series_[k - 2] * half * half / (k * (k - 1));
}

void CellSide::map(std::size_t count, const double* s, double* t, double* factor) const {
  map_points(series_, legendre_, closed_, count, s, t, factor);
}

double blind_mass(const Cell& cell, const double* values) {
  double mass = 0;
  for (int axis = 0; axis < cell.dimension; ++axis) {
    const CellSide& side = cell.sides[axis];
    if (side.blind_length() == 0) continue;
    const std::size_t stride = cell_size(cell.dimension - 1 - axis);
    std::array<double, cell_size(2)> face{};
    for (std::size_t i = 0; i < cell_size(cell.dimension - 1); ++i) {
      const auto at = [&](int point) {
        return values[(i / stride * cell_order + point) * stride + i % stride];
      };
      const double outer = at(side.outer_point());
      // A value that the next point bears out is not in doubt.
      face[i] = std::min(std::abs(outer), std::abs(outer - at(std::abs(side.outer_point() - 1))));
    }
    // The factor allows for F to grow like θ^(−0.9).
    mass += 10 * side.blind_length() * integrate_size(cell.dimension - 1, inner_weights(), face.data());
  }
  return mass;
}

CellSummary summarise(int dimension, const double* values) {
  CellSummary summary;
  summary.magnitude = integrate_size(dimension, inner_weights(), values);
  std::array<double, cell_size(2)> sizes;  // NOLINT(*-member-init): filled before use
  for (int axis = 0; axis < dimension; ++axis) {
    const std::size_t columns = cell_size(dimension - 1 - axis);
    for (std::size_t block = 0; block < cell_size(axis); ++block) {
      tail_sizes(values + block * cell_order * columns, columns, &sizes[block * columns]);
    }
    summary.tail[axis] = 2 * integrate_size(dimension - 1, cell_rule().weights, sizes.data());
  }
  return summary;
}

std::size_t CellSampler::operator()(const Cell& cell, double* values) {
  const std::size_t size = cell_size(cell.dimension);
  const int last = cell.dimension - 1;
  std::array<CellLine, 3> t{};
  std::array<CellLine, 3> factor{};
  for (int axis = 0; axis <= last; ++axis) {
    cell.sides[axis].map(cell_order, cell_rule().nodes.data(), t[axis].data(), factor[axis].data());
    points_[axis].resize(size);
  }
  std::array<double, cell_size(2)> scales;  // NOLINT(*-member-init): filled before use
  for (std::size_t line = 0; line < size / cell_order; ++line) {
    scales[line] = 1;
    std::ranges::copy(t[last], &points_[last][line * cell_order]);
    for (int axis = 0; axis < last; ++axis) {
      const std::size_t i = axis == last - 1 ? line % cell_order : line / cell_order;
      std::fill_n(&points_[axis][line * cell_order], cell_order, t[axis][i]);
      scales[line] *= factor[axis][i];
    }
  }
  function_(size, {points_[0].data(), points_[1].data(), points_[2].data()}, values);
  std::size_t dropped = 0;
  for (std::size_t line = 0; line < size / cell_order; ++line) {
    dropped += weigh_samples(cell_order, scales[line], factor[last].data(), values + line * cell_order);
  }
  return dropped;
}

}  // namespace specvmm::data
