#include "spectral/chebyshev_derivative.hpp"

#include <fftw3.h>

#include <algorithm>
#include <mutex>
#include <stdexcept>

#include "base/parallel.hpp"
#include "base/vector.hpp"

namespace specvmm::spectral {
namespace {

using Index = std::ptrdiff_t;

constexpr Index batch = 8;  // lines gathered at once, so that a strided axis uses whole cache lines
constexpr Index entries_per_thread = 4096;

std::mutex planner_mutex;  // of FFTW, only execution is thread-safe

/// c′ₖ₋₁ = c′ₖ₊₁ + 2k cₖ, in place, for the series c₀/2 + c₁T₁ + … + c_N T_N.
void differentiate_series(double* c, int degree) {
  double current = 0;  // c′ₖ
  double above = 0;    // c′ₖ₊₁
  for (int k = degree; k >= 0; --k) {
    const double below = above + 2.0 * k * c[k];
    c[k] = current;
    above = current;
    current = below;
  }
}

int largest_prime_factor(int n) {
  for (int factor = 2; factor <= n / factor; ++factor) {
    while (n % factor == 0 && n > factor) n /= factor;
  }
  return n;
}

}  // namespace

void ChebyshevDerivative::DestroyPlan::operator()(fftw_plan_s* plan) const {
  const std::lock_guard lock(planner_mutex);
  fftw_destroy_plan(plan);
}

ChebyshevDerivative::ChebyshevDerivative(int degree, int order) : degree_(degree), order_(order) {
  Vector in(degree + 1);
  Vector out(degree + 1);
  const std::lock_guard lock(planner_mutex);
  transform_.reset(
      fftw_plan_r2r_1d(degree + 1, in.data(), out.data(), FFTW_REDFT00, FFTW_ESTIMATE | FFTW_DESTROY_INPUT));
  if (!transform_) throw std::runtime_error("FFTW could not plan a cosine transform");
}

void ChebyshevDerivative::differentiate(double* values, double* coefficients) const {
  values[0] = values[degree_] = 0;
  fftw_execute_r2r(transform_.get(), values, coefficients);
  // REDFT00 counts both end terms half. The derivative's last one is zero, so only this one needs care.
  coefficients[degree_] /= 2;
  for (int k = 0; k < order_; ++k) differentiate_series(coefficients, degree_);
  fftw_execute_r2r(transform_.get(), coefficients, values);
}

void ChebyshevDerivative::run_lines(const Contraction& job, Index begin, Index end) const {
  const Index n = degree_ - 1;
  const Index pitch = (degree_ / 8 + 1) * Index{8};  // keeps the alignment that the plan was made for
  double* const lines = thread_scratch((batch + 1) * pitch);
  // FFTW's nodes descend, so it sees u(−x), whose first derivative has the other sign.
  const double factor = (order_ == 1 ? -job.factor : job.factor) / (2.0 * degree_);
  for (Index first = begin, count = 0; first < end; first += count) {
    count = std::min({batch, end - first, job.inner - first % job.inner});
    const Index start = first / job.inner * n * job.inner + first % job.inner;
    for (Index j = 0; j < n; ++j) {
      for (Index c = 0; c < count; ++c) lines[c * pitch + j + 1] = job.in[start + j * job.inner + c];
    }
    for (Index c = 0; c < count; ++c) differentiate(lines + c * pitch, lines + batch * pitch);
    for (Index j = 0; j < n; ++j) {
      double* const out = job.out + start + j * job.inner;
      for (Index c = 0; c < count; ++c)
        out[c] = (job.accumulates ? out[c] : 0) + factor * lines[c * pitch + j + 1];
    }
  }
}

void ChebyshevDerivative::run(const Contraction& job) const {
  parallel_for(job.outer * job.inner, 1 + entries_per_thread / degree_,
               [&](std::size_t begin, std::size_t end) {
                 run_lines(job, static_cast<Index>(begin), static_cast<Index>(end));
               });
}

bool transform_is_faster(int degree, InstructionSet set) {
  const double transform = std::min(20 + 1.2 * largest_prime_factor(degree), 300.0);
  const double matrix = (set == InstructionSet::avx512 ? 0.015
                         : set == InstructionSet::avx2 ? 0.033
                                                       : 0.072) *
                        degree;
  return transform < matrix;
}

}  // namespace specvmm::spectral
