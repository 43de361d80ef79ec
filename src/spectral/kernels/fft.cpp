#include "spectral/kernels/fft.hpp"

#include <fftw3.h>
#include <algorithm>
#include <bit>
#include <map>
#include <memory>
#include <numbers>
#include "base/parallel.hpp"
#include "base/shared_state.hpp"
#include "spectral/kernels/line_kernel.hpp"

namespace specvmm::spectral {
namespace {

/// FFTW's own lock covers the host's planning too. It must be in place before the host can be in the planner.
[[gnu::constructor]] void share_the_planner() { fftw_make_planner_thread_safe(); }

/// For one line. Buffers must be aligned as a Vector is.
class Plans {
 public:
  explicit Plans(int n) {
    Vector line(n);
    Vector waves(n + 2);
    const CacheLock lock;  // so that no child of fork finds the planner locked
    forward_ = fftw_plan_dft_r2c_1d(n, line.data(), complex(waves.data()), FFTW_ESTIMATE);
    backward_ = fftw_plan_dft_c2r_1d(n, complex(waves.data()), line.data(), FFTW_ESTIMATE);
  }
  ~Plans() {
    const CacheLock lock;
    fftw_destroy_plan(forward_);
    fftw_destroy_plan(backward_);
  }
  Plans(const Plans&) = delete;
  Plans& operator=(const Plans&) = delete;

  void forward(double* line, double* waves) const { fftw_execute_dft_r2c(forward_, line, complex(waves)); }
  void backward(double* waves, double* line) const { fftw_execute_dft_c2r(backward_, complex(waves), line); }

 private:
  static fftw_complex* complex(double* pairs) { return reinterpret_cast<fftw_complex*>(pairs); }

  fftw_plan forward_;
  fftw_plan backward_;
};

/// Those of this thread's outermost FftScope, if it has one.
thread_local FftScope::Cache* plans_in_scope = nullptr;

}  // namespace

struct FftScope::Cache : std::map<int, Plans> {};

namespace {

class FftKernel final : public LineKernel {
 public:
  enum class Task { analysis, first, second, synthesis };

  FftKernel(int n, int length, Task task) : n_(n), length_(length), task_(task) {}

  // Neighbouring lines are copied together, as they share cache lines.
  void apply(const Contraction& job) const override {
    constexpr std::ptrdiff_t batch = 8;
    const FftScope scope;
    const Plans& plans = plans_in_scope->try_emplace(n_, n_).first->second;
    const std::ptrdiff_t pitch = (n_ + 2 + batch) / batch * batch;
    const std::ptrdiff_t groups = (job.inner + batch - 1) / batch;
    parallel_for(job.outer * groups, job.inner == 1 ? 32 : 4, [&](std::size_t begin, std::size_t end) {
      double* lines = thread_scratch((batch + 1) * pitch);
      for (auto group = static_cast<std::ptrdiff_t>(begin); group < static_cast<std::ptrdiff_t>(end);
           ++group) {
        const std::ptrdiff_t start = group / groups * length_ * job.inner + group % groups * batch;
        const std::ptrdiff_t count = std::min(batch, job.inner - group % groups * batch);
        const auto each = [&](const auto& visit) {
          for (std::ptrdiff_t i = 0; i < length_ && count == 1; ++i) visit(lines[i], start + i * job.inner);
          for (std::ptrdiff_t i = 0; i < length_ && count > 1; ++i) {
            for (std::ptrdiff_t k = 0; k < count; ++k) visit(lines[k * pitch + i], start + i * job.inner + k);
          }
        };
        each([&](double& value, std::ptrdiff_t at) { value = job.in[at]; });
        for (std::ptrdiff_t k = 0; k < count; ++k) transform(plans, lines + k * pitch, lines + batch * pitch);
        const double factor = task_ == Task::synthesis ? job.factor : job.factor / n_;
        each([&](double value, std::ptrdiff_t at) {
          job.out[at] = (job.accumulates ? job.out[at] : 0) + factor * value;
        });
      }
    });
  }

 private:
  /// In place. The first wave has no imaginary part, and nor has the last if n is even.
  void transform(const Plans& plans, double* line, double* waves) const {
    if (task_ == Task::synthesis) {
      waves[0] = line[0];
      waves[1] = waves[n_ + 1] = 0;
      std::copy_n(line + 1, n_ - 1, waves + 2);
      return plans.backward(waves, line);
    }
    plans.forward(line, waves);
    if (task_ == Task::analysis) {
      line[0] = waves[0];
      std::copy_n(waves + 2, n_ - 1, line + 1);
      return;
    }
    for (std::ptrdiff_t k = 0; 2 * k <= n_; ++k) {
      const double number = std::numbers::pi * static_cast<double>(k);
      const double real = waves[2 * k];
      const double imaginary = waves[2 * k + 1];
      waves[2 * k] = -number * (task_ == Task::first ? imaginary : number * real);
      waves[2 * k + 1] = number * (task_ == Task::first ? real : -number * imaginary);
    }
    plans.backward(waves, line);
    line[n_] = line[0];
  }

  int n_;
  int length_;
  Task task_;
};

AxisOperator by_fft(int n, int length, FftKernel::Task task) {
  return {length, length, std::make_shared<const FftKernel>(n, length, task)};
}

constexpr int least_fft_size = 320;

}  // namespace

bool prefers_fft(int n) { return n >= least_fft_size && n == fft_size(n); }

// A power of two times 4, 5, 6 or 7. One above such a size, as other axes' degrees are, counts as on it.
int fft_size(int n) {
  if (n < least_fft_size) return n;
  const int step = static_cast<int>(std::bit_floor(static_cast<unsigned>(n))) / 4;
  return (n + step - 2) / step * step;
}

AxisOperator fft_derivative(int n, int order, bool repeats) {
  return by_fft(n, repeats ? n + 1 : n, order == 1 ? FftKernel::Task::first : FftKernel::Task::second);
}
AxisOperator fft_analysis(int n) { return by_fft(n, n, FftKernel::Task::analysis); }
AxisOperator fft_synthesis(int n) { return by_fft(n, n, FftKernel::Task::synthesis); }

FftScope::FftScope() : cache_(plans_in_scope == nullptr ? std::make_unique<Cache>() : nullptr) {
  if (cache_) plans_in_scope = cache_.get();
}

FftScope::~FftScope() {
  if (cache_) plans_in_scope = nullptr;
}

}  // namespace specvmm::spectral
