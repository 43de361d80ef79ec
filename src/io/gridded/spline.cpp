#include "io/gridded/spline.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace specvmm::io {
namespace {

constexpr std::size_t lanes = SplineAxis::highest_order;

/// The largest error along an axis in predicting a value from its degree + 1 nearest neighbours.
double prediction_error(std::span<const double> nodes, std::span<const double> values, std::size_t stride,
                        std::size_t degree) {
  const std::size_t count = nodes.size();
  std::vector<SplineAxis::Weights> stencils(count);
  const auto neighbour = [&](std::size_t i, std::size_t k) {
    return stencils[i].first + k + (stencils[i].first + k >= i ? 1 : 0);
  };
  for (std::size_t i = 1; i + 1 < count; ++i) {
    stencils[i].first = std::min(i - std::min(i, (degree + 1) / 2), count - degree - 2);
    stencils[i].values.fill(1);
    for (std::size_t k = 0; k <= degree; ++k) {
      for (std::size_t other = 0; other <= degree; ++other) {
        const double root = nodes[neighbour(i, other)];
        if (other != k) stencils[i].values[k] *= (nodes[i] - root) / (nodes[neighbour(i, k)] - root);
      }
    }
  }
  double largest = 0;
  for (std::size_t start = 0; start < values.size(); start += count * stride) {
    for (std::size_t i = 1; i + 1 < count; ++i) {
      for (std::size_t at = start; at < start + stride; ++at) {
        double error = values[at + i * stride];
        for (std::size_t k = 0; k <= degree; ++k)
          error -= stencils[i].values[k] * values[at + neighbour(i, k) * stride];
        largest = std::max(largest, std::abs(error));
      }
    }
  }
  return largest;
}

/// The degree rises for as long as that at least halves the error of prediction.
std::size_t chosen_degree(std::span<const double> nodes, std::span<const double> values, std::size_t stride) {
  std::size_t degree = std::min<std::size_t>(3, nodes.size() - 1);
  if (nodes.size() < 7) return degree;
  double error = prediction_error(nodes, values, stride, degree);
  for (; degree + 2 < lanes && degree + 4 <= nodes.size(); degree += 2) {
    const double next = prediction_error(nodes, values, stride, degree + 2);
    if (!(next < error / 2)) break;
    error = next;
  }
  return degree;
}

}  // namespace

Spline::Spline(const std::vector<std::vector<double>>& nodes, std::vector<double> values)
    : coefficients_(std::move(values)), offset_(coefficients_.front()) {
  if (std::ranges::any_of(coefficients_,
                          [&](double value) { return std::abs(value - offset_) > std::abs(value); }))
    offset_ = 0;
  for (double& value : coefficients_) value -= offset_;
  std::size_t stride = coefficients_.size();
  for (const std::vector<double>& axis : nodes) {
    strides_.push_back(stride /= axis.size());
    axes_.emplace_back(axis, chosen_degree(axis, coefficients_, stride));
  }
  for (std::size_t a = 0; a < nodes.size(); ++a) axes_[a].interpolate(nodes[a], coefficients_, strides_[a]);
  coefficients_.resize(coefficients_.size() + lanes);  // evaluate_in() reads whole lanes
}

template <std::size_t Dimension>
void Spline::evaluate_in(std::size_t count, const std::array<const double*, 3>& points,
                         double* values) const {
  constexpr std::size_t last = Dimension - 1;
  std::array<SplineAxis::Weights, Dimension> weights{};
  // The coefficients along the last axis, summed over the others.
  std::array<double, lanes> line{};
  for (std::size_t i = 0; i < count; ++i) {
    bool is_stale = false;
    for (std::size_t a = 0; a < Dimension; ++a) {
      if (i > 0 && points[a][i] == points[a][i - 1]) continue;
      const std::size_t before = weights[a].first;
      axes_[a].locate(points[a][i], weights[a]);
      is_stale |= a < last || weights[a].first != before;
    }
    if (is_stale) line.fill(0);
    if (Dimension == 1) std::copy_n(&coefficients_[weights[0].first], lanes, line.begin());
    for (std::size_t p = 0; Dimension > 1 && is_stale && p < axes_[0].order(); ++p) {
      for (std::size_t q = 0; q < (Dimension == 3 ? axes_[1].order() : 1); ++q) {
        const double factor = weights[0].values[p] * (Dimension == 3 ? weights[last / 2].values[q] : 1);
        const double* row =
            &coefficients_[(weights[0].first + p) * strides_[0] + weights[last].first +
                           (Dimension == 3 ? (weights[last / 2].first + q) * strides_[1] : 0)];
        for (std::size_t k = 0; k < lanes; ++k) line[k] += factor * row[k];
      }
    }
    double sum = 0;
    for (std::size_t k = 0; k < axes_[last].order(); ++k) sum += weights[last].values[k] * line[k];
    values[i] = offset_ + sum;
  }
}

void Spline::evaluate(std::size_t count, const std::array<const double*, 3>& points, double* values) const {
  if (axes_.size() == 1) return evaluate_in<1>(count, points, values);
  axes_.size() == 2 ? evaluate_in<2>(count, points, values) : evaluate_in<3>(count, points, values);
}

}  // namespace specvmm::io
