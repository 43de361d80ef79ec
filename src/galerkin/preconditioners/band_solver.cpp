#include "galerkin/preconditioners/band_solver.hpp"

#include <algorithm>

namespace specvmm::galerkin {

template <int Reach>
void BandSolver::factorise(const Stencil& stencil) {
  constexpr std::ptrdiff_t width = 2 * Reach + 1;
  rows_.resize(count_ * width);
  for (int i = 0; i < count_; ++i) {
    for (int offset = -2; offset <= 2; ++offset) {
      if (const int node = stencil.node(i + offset, 0); node >= 0)
        rows_[place(i) * width + Reach + place(node) - place(i)] += stencil(i, 0, offset, 0);
    }
  }
  for (int i = 0; i < count_; ++i) {
    double* row = &rows_[i * width];
    for (int k = std::max(Reach - i, 0); k < Reach; ++k) {
      const double* above = row - (Reach - k) * width + Reach;
      for (int m = 1; m <= Reach; ++m) row[k + m] -= row[k] * above[m];
    }
    row[Reach] = 1 / row[Reach];
    for (int m = 1; m <= Reach; ++m) row[Reach + m] *= row[Reach];
  }
}

template <int Reach>
void BandSolver::substitute(Span x) const {
  constexpr std::ptrdiff_t width = 2 * Reach + 1;
  for (int i = 0; i < count_; ++i) {
    double sum = x[i];
    for (int m = Reach; m > 0; --m) sum -= m <= i ? rows_[i * width + Reach - m] * x[i - m] : 0;
    x[i] = sum * rows_[i * width + Reach];
  }
  for (int i = count_ - 1; i >= 0; --i) {
    double sum = x[i];
    for (int m = Reach; m > 0; --m) sum -= i + m < count_ ? rows_[i * width + Reach + m] * x[i + m] : 0;
    x[i] = sum;
  }
}

BandSolver::BandSolver(const Stencil& stencil) : count_(stencil.extent[0]), is_ring_(stencil.is_periodic[0]) {
  is_ring_ ? factorise<4>(stencil) : factorise<2>(stencil);
}

void BandSolver::solve(Span x) {
  if (!is_ring_) return substitute<2>(x);
  ordered_.resize(count_);
  for (int i = 0; i < count_; ++i) ordered_[place(i)] = x[i];
  substitute<4>(ordered_);
  for (int i = 0; i < count_; ++i) x[i] = ordered_[place(i)];
}

}  // namespace specvmm::galerkin
