#include "base/vector_kernel.hpp"

#include "base/pack.hpp"

namespace specvmm::SPECVMM_ISA {
namespace {

using namespace pack::SPECVMM_ISA;

constexpr Index column_group = 4;  // columns that share each load of x
constexpr Index block = 2048;      // entries of x that stay in the first cache while the columns pass

/// Calls step(i, count, slot) for each pack, where `count` lanes from entry i are in the range. Successive
/// packs take turns at the slots below Unroll, so that sums need not wait for each other.
template <int Unroll, class Step>
[[gnu::always_inline]] inline void for_packs(Range range, const Step& step) {
  Index i = range.begin;
  for (; i + Unroll * lanes <= range.end; i += Unroll * lanes) {
#pragma GCC unroll 4
    for (int slot = 0; slot < Unroll; ++slot) step(i + slot * lanes, lanes, slot);
  }
  for (; i + lanes <= range.end; i += lanes) step(i, lanes, 0);
  if (i < range.end) step(i, range.end - i, 0);
}

double dot(Range range, const double* x, const double* y) {
  Pack sums[4] = {};
  for_packs<4>(range, [&](Index i, Index n, int slot) { sums[slot] += load(x + i, n) * load(y + i, n); });
  return sum((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

/// Without its sign, a double orders like the integer with the same bits, and NaN comes after infinity.
double max_abs(Range range, const double* x) {
  using Bits [[gnu::vector_size(sizeof(Pack))]] = long long;
  const auto larger = [](Bits a, Bits b) { return a > b ? a : b; };
  Bits largest[2] = {};
  for_packs<2>(range, [&](Index i, Index n, int slot) {
    largest[slot] = larger(largest[slot], __builtin_bit_cast(Bits, load(x + i, n)) & __LONG_LONG_MAX__);
  });
  const Bits both = larger(largest[0], largest[1]);
  long long result = 0;
  for (Index lane = 0; lane < lanes; ++lane) result = both[lane] > result ? both[lane] : result;
  return __builtin_bit_cast(double, result);
}

void combine(Range range, double a, const double* x, double b, const double* y, double* out) {
  for_packs<2>(range,
               [=](Index i, Index n, int) { store(out + i, a * load(x + i, n) + b * load(y + i, n), n); });
}

void scale(Range range, double a, const double* x, double* out) {
  for_packs<2>(range, [=](Index i, Index n, int) { store(out + i, a * load(x + i, n), n); });
}

void multiply(Range range, const double* x, const double* y, double* out) {
  for_packs<2>(range, [=](Index i, Index n, int) { store(out + i, load(x + i, n) * load(y + i, n), n); });
}

template <int Count>
void dot_group(Range range, const double* const* columns, const double* x, double* products) {
  Pack sums[Count][2] = {};
  for_packs<2>(range, [&](Index i, Index n, int slot) {
    const Pack entries = load(x + i, n);
#pragma GCC unroll 4
    for (int k = 0; k < Count; ++k) sums[k][slot] += load(columns[k] + i, n) * entries;
  });
#pragma GCC unroll 4
  for (int k = 0; k < Count; ++k) products[k] += sum(sums[k][0] + sums[k][1]);
}

void dot_columns(Range range, const double* const* columns, Index count, const double* x, double* products) {
  static constexpr decltype(&dot_group<1>) groups[] = {dot_group<1>, dot_group<2>, dot_group<3>,
                                                       dot_group<4>};
  for (Index k = 0; k < count; ++k) products[k] = 0;
  for (Index i = range.begin; i < range.end; i += block) {
    const Range part{i, least(i + block, range.end)};
    for (Index k = 0; k < count; k += column_group) {
      groups[least(column_group, count - k) - 1](part, columns + k, x, products + k);
    }
  }
}

template <int Count>
void add_group(Range range, const double* const* columns, const double* weights, double* x) {
  const double* column[Count];  // copies, which the stores to x cannot change
  double weight[Count];
  for (int k = 0; k < Count; ++k) {
    column[k] = columns[k];
    weight[k] = weights[k];
  }
  for_packs<2>(range, [&](Index i, Index n, int) {
    Pack entries = load(x + i, n);
#pragma GCC unroll 4
    for (int k = 0; k < Count; ++k) entries += weight[k] * load(column[k] + i, n);
    store(x + i, entries, n);
  });
}

double add_columns(Range range, const double* const* columns, Index count, const double* weights, double* x) {
  static constexpr decltype(&add_group<1>) groups[] = {add_group<1>, add_group<2>, add_group<3>,
                                                       add_group<4>};
  double squares = 0;
  for (Index i = range.begin; i < range.end; i += block) {
    const Range part{i, least(i + block, range.end)};
    for (Index k = 0; k < count; k += column_group) {
      groups[least(column_group, count - k) - 1](part, columns + k, weights + k, x);
    }
    squares += dot(part, x, x);
  }
  return squares;
}

/// Sums the terms for Packs packs from entry i, each with n lanes in use.
template <int Packs>
[[gnu::always_inline]] inline void sum_products_at(Index i, Index n, const Product* terms, Index count,
                                                   double* out) {
  Pack sums[Packs] = {};
  for (const Product* term = terms; term != terms + count; ++term) {
#pragma GCC unroll 4
    for (int p = 0; p < Packs; ++p) {
      const Index at = i + p * lanes;
      sums[p] += (load(term->coefficient + at, n) - term->shift) * load(term->values + at, n);
    }
  }
#pragma GCC unroll 4
  for (int p = 0; p < Packs; ++p) store(out + i + p * lanes, sums[p], n);
}

void sum_products(Range range, const Product* terms, Index count, double* out) {
  Index i = range.begin;
  for (; i + 4 * lanes <= range.end; i += 4 * lanes) sum_products_at<4>(i, lanes, terms, count, out);
  for (; i < range.end; i += lanes) sum_products_at<1>(i, range.end - i, terms, count, out);
}

}  // namespace

const VectorKernel vector_kernel{dot,      max_abs,     combine,     scale,
                                 multiply, dot_columns, add_columns, sum_products};

}  // namespace specvmm::SPECVMM_ISA
