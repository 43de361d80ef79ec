#pragma once

/// Marks a function of plain loops to be compiled for AVX-512, AVX2 and the baseline, chosen at load time.
/// Mark only free functions that are not templates.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define SPECVMM_VECTORISED [[gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"), gnu::flatten]]
#else
#define SPECVMM_VECTORISED
#endif

/// Promises that the iterations of the next loop touch different memory.
#if defined(__clang__)
#define SPECVMM_INDEPENDENT_ITERATIONS
#else
#define SPECVMM_INDEPENDENT_ITERATIONS _Pragma("GCC ivdep")
#endif

/// Unrolls the next loop, which is short, so that the loop around it can be vectorised.
#define SPECVMM_UNROLL _Pragma("GCC unroll 9")
