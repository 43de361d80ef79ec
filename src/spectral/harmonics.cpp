#include "spectral/harmonics.hpp"

#include <cmath>
#include <numbers>

namespace specvmm::spectral {
namespace {

/// Of ∂² − tan λ ∂ − m²/cos² λ. Beyond a pole such a function goes on as its mirror image times (−1)ᵐ.
Modes latitude_modes(const Axis& axis, int m) {
  constexpr double pi = std::numbers::pi;
  const auto [first, count, step] = axis.active_nodes();
  const int n = axis.degree();
  Matrix laplacian(count, count);
  std::vector<double> mass;
  for (int i = 0; i < count; ++i) {
    const double latitude = pi * axis.positions()[first + i];
    mass.push_back(std::cos(latitude));
    laplacian(i, i) = -std::pow(m / mass[i], 2);
    const double drift = std::tan(latitude) / pi;
    for (int j = 0; j <= n; ++j) {
      const int own = j < first ? n / 2 - j : j >= first + count ? 3 * n / 2 - j : j;
      laplacian(i, own - first) +=
          (own != j && m % 2 == 1 ? -1 : 1) *
          (axis.derivative(2)(first + i, j) / (pi * pi) - drift * axis.derivative(1)(first + i, j));
    }
  }
  return diagonalise(laplacian, {mass}, Symmetry::even);
}

void transpose(std::size_t rows, std::size_t columns, const double* in, double* out) {
  for (std::size_t j = 0; j < columns; ++j) {
    for (std::size_t i = 0; i < rows; ++i) out[j * rows + i] = in[i * columns + j];
  }
}

}  // namespace

Harmonics::Harmonics(const Grid& grid) : waves_(wave_transforms(grid.axis(1).degree())) {
  if (grid.dimension() < 3 || grid.axis(2).spec().role != Role::latitude) return;
  for (int m = 0; 2 * m <= grid.axis(1).degree(); ++m) latitudes_.push_back(latitude_modes(grid.axis(2), m));
}

double Harmonics::eigenvalue(int j, int l) const {
  return latitudes_.empty() ? wave(j) * wave(j) : std::max(latitudes_[wave(j)].second[l], 0.0);
}

bool Harmonics::is_odd(int j, int l) const {
  return (wave(j) % 2 == 1) != (!latitudes_.empty() && l >= (latitudes_[0].vectors.rows + 1) / 2);
}

double Harmonics::power(int j, int l) const {
  return latitudes_.empty() ? wave(j) : std::sqrt(eigenvalue(j, l) + 0.25) - 0.5;
}

void Harmonics::along_latitude(AxisOperator Modes::*transform, const Shape& shape, const double* in,
                               double* out) const {
  const Shape lines{{shape.extent[2], shape.extent[0], 1}};
  for (int j = 0; j < shape.extent[1]; ++j)
    (latitudes_[wave(j)].*transform).apply(lines, 0, in + j * lines.size(), out + j * lines.size());
}

void Harmonics::to_lines(const Shape& shape, Span values, Span lines) const {
  waves_.analysis.apply(shape, 1, values.data(), lines.data());
  transpose(shape.extent[0], shape.with(0, 1).size(), lines.data(), values.data());
  latitudes_.empty() ? void(std::ranges::copy(values, lines.begin()))
                     : along_latitude(&Modes::to_modes, shape, values.data(), lines.data());
}

void Harmonics::from_lines(const Shape& shape, Span lines, Span values) const {
  latitudes_.empty() ? void(std::ranges::copy(lines, values.begin()))
                     : along_latitude(&Modes::from_modes, shape, lines.data(), values.data());
  transpose(shape.with(0, 1).size(), shape.extent[0], values.data(), lines.data());
  waves_.synthesis.apply(shape, 1, lines.data(), values.data());
}

}  // namespace specvmm::spectral
