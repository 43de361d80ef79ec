#include "spectral/bases/fourier.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include "spectral/kernels/fft.hpp"

namespace specvmm::spectral {
namespace {

/// cos(2π m/n) for m < n, or the sine.
std::vector<double> wave_table(int n, bool is_sine) {
  std::vector<double> table;
  for (int m = 0; m < n; ++m) {
    const double angle = 2 * std::numbers::pi * m / n;
    table.push_back(is_sine ? std::sin(angle) : std::cos(angle));
  }
  return table;
}

/// Each row is the kernel, from its own node on.
Matrix circulant(const std::vector<double>& kernel) {
  const int n = static_cast<int>(kernel.size());
  Matrix matrix(n + 1, n + 1);
  for (int i = 0; i <= n; ++i) {
    for (int j = 0; j <= n; ++j) matrix(i, j) = kernel[(n + j - i) % n] * (j % n == 0 ? 0.5 : 1);
  }
  return matrix;
}

}  // namespace

const Matrix& FourierBasis::derivative(int order) const {
  return derivatives_[order - 1].get([&] {
    // In closed form each entry is right to its own rounding, which a sum over the waves is not.
    constexpr double pi = std::numbers::pi;
    std::vector<double> kernel(n_);
    for (int m = 1; 2 * m <= n_; ++m) {
      const double sine = std::sin(pi * m / n_);
      const double top = (order == 1) == (n_ % 2 == 0) ? std::sin(pi * (n_ - 2 * m) / (2 * n_)) : 1;
      kernel[m] = (m % 2 == 0 ? -top : top) / 2 * std::pow(pi / sine, order);
      kernel[n_ - m] = order == 1 ? -kernel[m] : kernel[m];
    }
    return with_zero_row_sums(circulant(kernel));
  });
}

Matrix FourierBasis::evaluation(const std::vector<double>& positions, int order) const {
  Matrix values(static_cast<int>(positions.size()), n_ + 1);
  for (int i = 0; i < values.rows; ++i) cardinals_(std::clamp(positions[i], -1.0, 1.0), values.row(i));
  return order == 0 ? values : product(values, derivative(order));
}

Matrix FourierBasis::tail() const {
  const int first = std::max(1, n_ / 2 + 1 - std::max(2, n_ / 8));
  const std::vector<double> table = wave_table(n_, false);
  std::vector<double> kernel(n_);
  for (int k = first; 2 * k <= n_; ++k) {
    for (int m = 0; m < n_; ++m) kernel[m] += (2 * k == n_ ? 1.0 : 2.0) / n_ * table[k * m % n_];
  }
  return circulant(kernel);
}

WaveTransforms wave_transforms(int n) {
  if (prefers_fft(n)) return {fft_analysis(n), fft_synthesis(n)};
  const std::array tables{wave_table(n, false), wave_table(n, true)};
  Matrix analysis(n, n);
  Matrix synthesis(n, n);
  for (int mode = 0; mode < n; ++mode) {
    const int k = (mode + 1) / 2;
    for (int j = 0; j < n; ++j) {
      const double wave = mode > 0 && mode % 2 == 0 ? -tables[1][k * j % n] : tables[0][k * j % n];
      analysis(mode, j) = wave / n;
      synthesis(j, mode) = 2 * k % n == 0 ? wave : 2 * wave;
    }
  }
  return {analysis.packed(Symmetry::none), synthesis.packed(Symmetry::none)};
}

// About the middle of the nodes, the cosines are even and the sines odd.
Modes fourier_modes(int n) {
  const bool is_fast = prefers_fft(n);
  const int evens = (n + 1) / 2;
  const auto wave_of = [&](int mode) {
    return is_fast ? (mode + 1) / 2 : mode < evens ? mode : mode - evens + 1;
  };
  Modes modes;
  for (int mode = 0; mode < n; ++mode) {
    modes.second.push_back(std::pow(std::numbers::pi * wave_of(mode), 2));
    modes.fourth.push_back(std::pow(std::numbers::pi * wave_of(mode), 4));
  }
  if (is_fast) return {{}, {}, fft_synthesis(n), fft_analysis(n), modes.second, modes.fourth};
  modes.vectors = modes.inverse = Matrix(n, n);
  const std::array tables{wave_table(2 * n, false), wave_table(2 * n, true)};
  for (int mode = 0; mode < n; ++mode) {
    const int k = wave_of(mode);
    for (int i = 0; i < n; ++i) {
      modes.vectors(i, mode) = tables[mode < evens ? 0 : 1][k * (2 * i + n + 1) % (2 * n)];
      modes.inverse(mode, i) = modes.vectors(i, mode) * (2 * k % n == 0 ? 1.0 : 2.0) / n;
    }
  }
  modes.pack(true);
  return modes;
}

}  // namespace specvmm::spectral
