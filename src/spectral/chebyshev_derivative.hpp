#pragma once

#include <memory>

#include "base/instruction_set.hpp"
#include "spectral/contraction_kernel.hpp"

struct fftw_plan_s;

namespace specvmm::spectral {

/// Differentiates in O(N log N) a line: a cosine transform to Chebyshev coefficients, their recurrence, and a
/// transform back. Lines hold the values at xⱼ = −cos(πj/N), 0 < j < N, of a polynomial of degree N that
/// vanishes at ±1. Thread-safe.
class ChebyshevDerivative {
 public:
  /// `degree` is N ≥ 2, and `order` is 1 or 2.
  ChebyshevDerivative(int degree, int order);

  /// Differentiates along the middle axis of the job's outer × (N − 1) × inner array.
  void run(const Contraction& job) const;

 private:
  struct DestroyPlan {
    void operator()(fftw_plan_s* plan) const;
  };

  /// Replaces values[0 … N] by 2N times their derivative's; `coefficients` is work space of the same size.
  void differentiate(double* values, double* coefficients) const;
  void run_lines(const Contraction& job, std::ptrdiff_t begin, std::ptrdiff_t end) const;

  int degree_;
  int order_;
  std::unique_ptr<fftw_plan_s, DestroyPlan> transform_;
};

/// Whether the transforms beat the even–odd matrix product of this instruction set. The rule is fixed, so
/// that results repeat. It compares nanoseconds per entry, fitted to bench_kernels on an AMD Zen 5:
///
///     transforms   min(20 + 1.2 p, 300), where p is the largest prime factor of N
///     matrix       0.015 N with AVX-512, 0.033 N with AVX2, 0.072 N otherwise
///
/// So where N has only small factors, the transforms take over near N = 1500, 700 and 300. N = 2ᵏ + 1 tends
/// to have a large factor, and mostly stays with the matrix.
bool transform_is_faster(int degree, InstructionSet set);

}  // namespace specvmm::spectral
