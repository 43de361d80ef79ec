#include "solvers/gmres.hpp"

#include <algorithm>
#include <cmath>

namespace specvmm::solvers {
namespace {

constexpr int longest_restart = 200;

/// Where column k starts in a packed upper triangle.
std::size_t column_start(int k) { return static_cast<std::size_t>(k) * (k + 1) / 2; }

}  // namespace

int Gmres::restart_length(std::size_t size) {
  constexpr double basis_bytes = 8e8;
  return static_cast<int>(std::clamp(basis_bytes / (8.0 * size), 40.0, 1.0 * longest_restart));
}

Span Gmres::basis(int k, std::size_t size) {
  if (storage_[k].size() < size) storage_[k] = Vector(size);
  columns_[k] = storage_[k].data();
  return {storage_[k].data(), size};
}

LinearReport Gmres::solve(const Operator& a, ConstSpan b, Span x, double tolerance, int max_iterations) {
  storage_.resize(longest_restart + 1);
  columns_.resize(longest_restart + 1);
  triangle_.reserve(column_start(longest_restart + 1));
  for (auto* small : {&cosines_, &sines_, &rotated_, &weights_}) small->resize(longest_restart + 1);

  LinearReport report;
  std::ranges::fill(x, 0.0);
  const double start = norm(b);
  if (!(start > 0 && std::isfinite(start))) {
    report.reduction = start;
    return report;
  }
  const Span residual = basis(0, b.size());
  std::ranges::copy(b, residual.begin());
  double left = start;
  while (true) {
    const int length = std::min(restart_length(b.size()), max_iterations - report.iterations);
    const double before = left;
    left = cycle(a, x, left, tolerance * start, length, report);
    if (!(left > tolerance * start && left < 0.9 * before) || report.iterations >= max_iterations) break;
    a(x, residual);
    combine(1, b, -1, residual, residual);
    left = norm(residual);
    if (left == 0) break;
  }
  report.reduction = left / start;
  return report;
}

double Gmres::cycle(const Operator& a, Span x, double norm, double goal, int length, LinearReport& report) {
  const std::size_t size = x.size();
  scale(1 / norm, basis(0, size), basis(0, size));
  rotated_[0] = norm;
  int k = 0;
  while (k < length && (k == 0 || std::abs(rotated_[k]) > goal)) {
    const Span w = basis(k + 1, size);
    a(basis(k, size), w);
    ++report.iterations;
    triangle_.resize(std::max(triangle_.size(), column_start(k + 1) + 1));
    double* column = &triangle_[column_start(k)];
    orthogonalise(k, w, column);
    for (int i = 0; i < k; ++i) {
      const double upper = cosines_[i] * column[i] + sines_[i] * column[i + 1];
      column[i + 1] = cosines_[i] * column[i + 1] - sines_[i] * column[i];
      column[i] = upper;
    }
    const double diagonal = std::sqrt(column[k] * column[k] + column[k + 1] * column[k + 1]);
    if (!(diagonal > 0 && std::isfinite(diagonal))) break;
    cosines_[k] = column[k] / diagonal;
    sines_[k] = column[k + 1] / diagonal;
    column[k] = diagonal;
    rotated_[k + 1] = -sines_[k] * rotated_[k];
    rotated_[k] *= cosines_[k];
    ++k;
  }
  if (k == 0) return norm;
  back_substitute(k, rotated_.data());
  add_columns(std::span(columns_).first(k), std::span(rotated_).first(k), x);
  report.amplification = std::max(report.amplification, inverse_norm(k));
  return std::abs(rotated_[k]);
}

// Classical Gram–Schmidt, repeated where the first pass cancelled most of w.
void Gmres::orthogonalise(int k, Span w, double* column) {
  const auto known = std::span(columns_).first(k + 1);
  const auto weights = std::span(weights_).first(k + 1);
  std::fill_n(column, k + 1, 0.0);
  double kept = 0;
  for (int pass = 0; pass < 2; ++pass) {
    dot_columns(known, w, weights);
    double removed = 0;
    for (int i = 0; i <= k; ++i) {
      column[i] += weights[i];
      removed += weights[i] * weights[i];
      weights[i] = -weights[i];
    }
    kept = add_columns(known, weights, w);
    if (kept > 1e-3 * removed) break;
  }
  column[k + 1] = std::sqrt(kept);
  if (kept > 0) scale(1 / column[k + 1], w, w);
}

void Gmres::back_substitute(int k, double* y) const {
  for (int j = k - 1; j >= 0; --j) {
    const double* column = &triangle_[column_start(j)];
    y[j] /= column[j];
    for (int i = 0; i < j; ++i) y[i] -= column[i] * y[j];
  }
}

void Gmres::forward_substitute(int k, double* y) const {
  for (int j = 0; j < k; ++j) {
    const double* column = &triangle_[column_start(j)];
    for (int i = 0; i < j; ++i) y[j] -= column[i] * y[i];
    y[j] /= column[j];
  }
}

// Two steps of inverse iteration for the smallest singular value.
double Gmres::inverse_norm(int k) {
  const auto y = std::span(weights_).first(k);
  std::ranges::fill(y, 1 / std::sqrt(k));
  double growth = 1;
  for (int step = 0; step < 2; ++step) {
    forward_substitute(k, y.data());
    back_substitute(k, y.data());
    growth = norm(y);
    scale(1 / growth, y, y);
  }
  return std::sqrt(growth);
}

}  // namespace specvmm::solvers
