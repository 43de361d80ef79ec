/// Arrays of doubles and the streaming kernels on them. Long arrays are split over threads, in a way that
/// leaves every sum independent of the number of threads. No kernel allocates.
#pragma once

#include <cstddef>
#include <new>
#include <span>
#include <vector>

#include "base/memory.hpp"

namespace specvmm {

/// Aligns arrays to a cache line.
template <class T>
struct AlignedAllocator {
  using value_type = T;
  AlignedAllocator() = default;
  template <class U>
  explicit AlignedAllocator(const AlignedAllocator<U>& /*other*/) {}
  T* allocate(std::size_t n) {
    void* array = ::operator new (n * sizeof(T), std::align_val_t{64});
    if (n * sizeof(T) >= std::size_t{4} << 20) prefer_huge_pages(array, n * sizeof(T));
    return static_cast<T*>(array);
  }
  void deallocate(T* p, std::size_t /*n*/) { ::operator delete (p, std::align_val_t{64}); }
  bool operator==(const AlignedAllocator& /*other*/) const { return true; }
};

using Vector = std::vector<double, AlignedAllocator<double>>;
using Span = std::span<double>;
using ConstSpan = std::span<const double>;

double dot(ConstSpan x, ConstSpan y);
double norm(ConstSpan x);
/// The largest magnitude; NaN if any entry is NaN.
double max_abs(ConstSpan x);
/// out = a x + b y. `out` may be `x` or `y`.
void combine(double a, ConstSpan x, double b, ConstSpan y, Span out);
/// out = a x. `out` may be `x`.
void scale(double a, ConstSpan x, Span out);
/// out = x y, entry by entry. `out` may be `x` or `y`.
void multiply(ConstSpan x, ConstSpan y, Span out);

/// products[k] = columns[k] · x, in one pass over x.
void dot_columns(std::span<const double* const> columns, ConstSpan x, Span products);
/// x += Σ weights[k] columns[k], in one pass over x. Returns the new ‖x‖².
double add_columns(std::span<const double* const> columns, ConstSpan weights, Span x);

/// One term (coefficient[i] − shift) · values[i] of a variable-coefficient operator.
struct Product {
  const double* coefficient;
  double shift;
  const double* values;
};
/// out = Σ terms, in one pass. `out` may be one of the terms' values.
void sum_products(std::span<const Product> terms, Span out);

}  // namespace specvmm
