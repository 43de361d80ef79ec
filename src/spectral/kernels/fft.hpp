#pragma once

#include <memory>

#include "spectral/kernels/axis_operator.hpp"

namespace specvmm::spectral {

/// Operators on n even nodes of a period, by FFTW.

/// Whether it is faster than a dense product at this size. `tools/bench kernels` measures both.
bool prefers_fft(int n);
/// The least size from n on that it is fastest at, if it is preferred there; otherwise n.
int fft_size(int n);

/// The first or the second derivative on [−1, 1). With `repeats`, there is one more node, which repeats the
/// first.
AxisOperator fft_derivative(int n, int order, bool repeats);
/// To the coefficients of the waves and back. Coefficient j belongs to wave (j + 1)/2.
AxisOperator fft_analysis(int n);
AxisOperator fft_synthesis(int n);

/// Keeps the plans that this thread makes. None outlives the outermost scope, since the host may then call
/// fftw_cleanup(). Outside any, each transform is planned anew.
class FftScope {
 public:
  struct Cache;

  FftScope();
  ~FftScope();
  FftScope(const FftScope&) = delete;
  FftScope& operator=(const FftScope&) = delete;

 private:
  std::unique_ptr<Cache> cache_;
};

}  // namespace specvmm::spectral
