#include "galerkin/preconditioners/block_band.hpp"

#include <utility>
#include "base/deadline.hpp"
#include "base/simd.hpp"
#include "spectral/dense.hpp"

namespace specvmm::galerkin {
namespace {

using spectral::Matrix;

void add_block_product(double factor, const Matrix& a, const Matrix& b, Matrix& sum) {
  if (a.rows == 0 || b.rows == 0) return;
  if (sum.rows == 0) sum = Matrix(a.rows, b.columns);
  a.packed(spectral::Symmetry::none)
      .add({{b.rows, b.columns, 1}}, 0, b.entries.data(), sum.entries.data(), factor);
}

/// The rows span many orders of magnitude, which would mislead the pivoting.
Matrix balanced_inverse(Matrix a) {
  Vector scales;
  for (int i = 0; i < a.rows; ++i) scale(scales.emplace_back(1 / max_abs(a.row(i))), a.row(i), a.row(i));
  a = inverse(a);
  for (int i = 0; i < a.rows; ++i) multiply(a.row(i), scales, a.row(i));
  return a;
}

/// y += factor · aᵀ x.
SPECVMM_VECTORISED void add_columns_of(double factor, const Matrix& a, const double* __restrict x,
                                       double* __restrict y) {
  const std::size_t n = a.rows;
  const double* __restrict row = a.entries.data();
  std::size_t j = 0;
  for (; j + 4 <= n; j += 4, row += 4 * n) {
    for (std::size_t i = 0; i < n; ++i)
      y[i] += factor *
              (x[j] * row[i] + x[j + 1] * row[n + i] + x[j + 2] * row[2 * n + i] + x[j + 3] * row[3 * n + i]);
  }
  for (; j < n; ++j, row += n) {
    for (std::size_t i = 0; i < n; ++i) y[i] += factor * x[j] * row[i];
  }
}

}  // namespace

void BlockBand::add_product(double factor, const BlockBand& a, const BlockBand& b) {
  for (int i = 0; i < count_; ++i) {
    for (int k = a.first(i); k < a.end(i); ++k) {
      for (int j = b.first(k); j < b.end(k); ++j) add_block_product(factor, a(i, k), b(k, j), (*this)(i, j));
    }
  }
}

// The diagonal keeps its inverses, and each block ends transposed, as the products with vectors want it.
void BlockBand::factorise() {
  BlockBand& a = *this;
  for (int k = 0; k < count_; ++k) {
    Deadline::current().check();
    a(k, k) = balanced_inverse(std::move(a(k, k)));
    for (int i = k + 1; i < end(k); ++i) {
      add_block_product(1, std::exchange(a(i, k), {}), a(k, k), a(i, k));
      for (int j = k + 1; j < end(k); ++j) add_block_product(-1, a(i, k), a(k, j), a(i, j));
    }
  }
  for_each([](int, int, Matrix& block) {
    for (int i = 0; i < block.rows; ++i) {
      for (int j = 0; j < i; ++j) std::swap(block(i, j), block(j, i));
    }
  });
}

void BlockBand::solve(std::span<double* const> parts, Span work) const {
  for (int i = 0; i < count_; ++i) {
    for (int j = first(i); j < i; ++j) add_columns_of(-1, (*this)(i, j), parts[j], parts[i]);
  }
  for (int i = count_ - 1; i >= 0; --i) {
    for (int j = i + 1; j < end(i); ++j) add_columns_of(-1, (*this)(i, j), parts[j], parts[i]);
    std::copy_n(parts[i], work.size(), work.begin());
    std::fill_n(parts[i], work.size(), 0.0);
    add_columns_of(1, (*this)(i, i), work.data(), parts[i]);
  }
}

}  // namespace specvmm::galerkin
