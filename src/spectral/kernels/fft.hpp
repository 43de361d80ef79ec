#pragma once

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

/// FFTW's plans are dropped when the last of these ends, since a host may then clean FFTW up.
class FftScope {
 public:
  FftScope();
  ~FftScope();
  FftScope(const FftScope&) = delete;
  FftScope& operator=(const FftScope&) = delete;
};

}  // namespace specvmm::spectral
