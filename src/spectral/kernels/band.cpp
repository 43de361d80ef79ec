#include "spectral/kernels/band.hpp"

#include <algorithm>
#include "base/simd.hpp"

namespace specvmm::spectral {
namespace {

SPECVMM_VECTORISED double short_dot(const double* __restrict a, const double* __restrict b, int count) {
  std::array<double, 4> sums{};
  int j = 0;
  for (; j + 4 <= count; j += 4) {
    for (int lane = 0; lane < 4; ++lane) sums[lane] += a[j + lane] * b[j + lane];
  }
  for (; j < count; ++j) sums[0] += a[j] * b[j];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

}  // namespace

Band::Band(int rows, int columns, ConstSpan entries) : columns_(columns) {
  const auto counts = [](double entry) { return entry != 0; };
  for (std::size_t i = 0; i < static_cast<std::size_t>(rows); ++i) {
    const ConstSpan row = entries.subspan(i * columns, columns);
    const auto last = std::find_if(row.rbegin(), row.rend(), counts).base();
    const auto first = std::find_if(row.begin(), last, counts);
    first_.push_back(static_cast<int>(first - row.begin()));
    entries_.insert(entries_.end(), first, last);
    start_.push_back(static_cast<int>(entries_.size()));
  }
}

void Band::apply(const Contraction& job) const {
  const std::ptrdiff_t rows = std::ssize(first_);
  thread_local Vector line;
  line.resize(columns_);
  for (std::ptrdiff_t k = 0; k < job.outer * job.inner; ++k) {
    const double* in = job.in + k / job.inner * columns_ * job.inner + k % job.inner;
    double* out = job.out + k / job.inner * rows * job.inner + k % job.inner;
    for (int j = 0; j < columns_; ++j) line[j] = in[j * job.inner];
    for (std::ptrdiff_t i = 0; i < rows; ++i) {
      const double sum = job.factor * short_dot(entries_.data() + start_[i], line.data() + first_[i],
                                                start_[i + 1] - start_[i]);
      out[i * job.inner] = job.accumulates ? out[i * job.inner] + sum : sum;
    }
  }
}

}  // namespace specvmm::spectral
