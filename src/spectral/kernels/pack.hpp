/// One vector register of doubles, for the *_kernel.cpp files alone (see instruction_set.hpp).
///
/// Those files must call no inline function or template from outside their own namespace, not even std::min:
/// the linker keeps one copy of each, which might be the one that needs AVX-512.
#pragma once

#include <cstddef>

#ifdef __AVX2__
#include <immintrin.h>
#endif

#ifndef SPECVMM_ISA
#define SPECVMM_ISA generic
#endif

namespace specvmm::pack::SPECVMM_ISA {

using Index = std::ptrdiff_t;

#if defined(__AVX512F__)
constexpr Index lanes = 8;
#elif defined(__AVX2__)
constexpr Index lanes = 4;
#else
constexpr Index lanes = 2;
#endif

using Pack [[gnu::vector_size(lanes * sizeof(double))]] = double;
using UnalignedPack [[gnu::vector_size(lanes * sizeof(double)), gnu::aligned(sizeof(double))]] = double;

constexpr Index least(Index a, Index b) { return a < b ? a : b; }
constexpr Index packs_for(Index count) {
  return static_cast<Index>(static_cast<std::size_t>(count + lanes - 1) / lanes);
}

inline Pack load(const double* from) { return *reinterpret_cast<const UnalignedPack*>(from); }
inline void store(double* to, Pack x) { *reinterpret_cast<UnalignedPack*>(to) = x; }

// load_first and store_first touch only the first `count` lanes, 0 ≤ count ≤ lanes; the others load as zero.
// reverse_first reverses those lanes and leaves the others unspecified.
#if defined(__AVX512F__)

inline __mmask8 first_lanes(Index count) { return static_cast<__mmask8>((1U << count) - 1); }
inline Pack load_first(const double* from, Index count) {
  return _mm512_maskz_loadu_pd(first_lanes(count), from);
}
inline void store_first(double* to, Pack x, Index count) { _mm512_mask_storeu_pd(to, first_lanes(count), x); }
inline Pack reverse(Pack x) { return __builtin_shufflevector(x, x, 7, 6, 5, 4, 3, 2, 1, 0); }
inline Pack reverse_first(Pack x, Index count) {
  return _mm512_maskz_permutexvar_pd(first_lanes(count), count - __m512i{1, 2, 3, 4, 5, 6, 7, 8}, x);
}

#elif defined(__AVX2__)

inline __m256i first_lanes(Index count) { return __m256i{0, 1, 2, 3} < count; }
inline Pack load_first(const double* from, Index count) {
  return _mm256_maskload_pd(from, first_lanes(count));
}
inline void store_first(double* to, Pack x, Index count) {
  // A masked store is very slow on some processors.
  if (count > 0) to[0] = x[0];
  if (count > 1) to[1] = x[1];
  if (count > 2) to[2] = x[2];
  if (count > 3) to[3] = x[3];
}
inline Pack reverse(Pack x) { return __builtin_shufflevector(x, x, 3, 2, 1, 0); }
inline Pack reverse_first(Pack x, Index count) {
  const __m256i halves = _mm256_set_epi32(-7, -8, -5, -6, -3, -4, -1, -2);
  const __m256i order = _mm256_add_epi32(halves, _mm256_set1_epi32(static_cast<int>(2 * count)));
  return _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(x), order));
}

#else

inline Pack load_first(const double* from, Index count) {
  return Pack{count > 0 ? from[0] : 0, count > 1 ? from[1] : 0};
}
inline void store_first(double* to, Pack x, Index count) {
  if (count > 0) to[0] = x[0];
  if (count > 1) to[1] = x[1];
}
inline Pack reverse(Pack x) { return Pack{x[1], x[0]}; }
inline Pack reverse_first(Pack x, Index count) { return count == lanes ? reverse(x) : x; }

#endif

// The same for any count ≥ 0, with a quick path for a whole pack.
inline Pack load(const double* from, Index count) {
  return count >= lanes ? load(from) : load_first(from, count);
}
inline void store(double* to, Pack x, Index count) {
  count >= lanes ? store(to, x) : store_first(to, x, count);
}
inline Pack reverse(Pack x, Index count) { return count >= lanes ? reverse(x) : reverse_first(x, count); }

/// a x + y, fused wherever the processor can. Left to the compiler, that would differ from one tile to the
/// next.
inline Pack multiply_add(double a, Pack x, Pack y) {
#if defined(__AVX512F__)
  return _mm512_fmadd_pd(_mm512_set1_pd(a), x, y);
#elif defined(__AVX2__) && defined(__FMA__)
  return _mm256_fmadd_pd(_mm256_set1_pd(a), x, y);
#elif defined(__FP_FAST_FMA)
  return Pack{__builtin_fma(a, x[0], y[0]), __builtin_fma(a, x[1], y[1])};
#else
  return a * x + y;
#endif
}

inline double sum(Pack x) {
  double total = 0;
  for (Index lane = 0; lane < lanes / 2; ++lane) total += x[lane] + x[lane + lanes / 2];
  return total;
}

}  // namespace specvmm::pack::SPECVMM_ISA
