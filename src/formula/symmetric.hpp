/// Small symmetric matrices and their spectra, without branches, so that loops over points vectorise. The
/// larger functions force inlining, because one call left in a loop keeps it scalar.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include "base/simd.hpp"
#include "formula/jet.hpp"

namespace specvmm::formula {

/// In 2-D the entries with z are ignored.
struct Symmetric {
  double xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0;
};

inline Symmetric diagonal(double value) { return {value, value, value, 0, 0, 0}; }

inline Symmetric operator+(const Symmetric& a, const Symmetric& b) {
  return {a.xx + b.xx, a.yy + b.yy, a.zz + b.zz, a.xy + b.xy, a.xz + b.xz, a.yz + b.yz};
}

inline Symmetric operator*(double factor, const Symmetric& a) {
  return {factor * a.xx, factor * a.yy, factor * a.zz, factor * a.xy, factor * a.xz, factor * a.yz};
}

inline Symmetric operator-(const Symmetric& a, const Symmetric& b) { return a + -1 * b; }

inline Symmetric choose(bool first, const Symmetric& a, const Symmetric& b) {
  return {first ? a.xx : b.xx, first ? a.yy : b.yy, first ? a.zz : b.zz,
          first ? a.xy : b.xy, first ? a.xz : b.xz, first ? a.yz : b.yz};
}

template <int Dimension>
double trace(const Symmetric& a) {
  return Dimension == 2 ? a.xx + a.yy : a.xx + a.yy + a.zz;
}

/// tr(AB)
template <int Dimension>
double inner(const Symmetric& a, const Symmetric& b) {
  const double plane = a.xx * b.xx + a.yy * b.yy + 2 * a.xy * b.xy;
  return Dimension == 2 ? plane : plane + a.zz * b.zz + 2 * (a.xz * b.xz + a.yz * b.yz);
}

template <int Dimension>
Symmetric cofactors(const Symmetric& a) {
  if (Dimension == 2) return {a.yy, a.xx, 0, -a.xy, 0, 0};
  return {a.yy * a.zz - a.yz * a.yz, a.xx * a.zz - a.xz * a.xz, a.xx * a.yy - a.xy * a.xy,
          a.xz * a.yz - a.xy * a.zz, a.xy * a.yz - a.xz * a.yy, a.xy * a.xz - a.xx * a.yz};
}

template <int Dimension>
double determinant(const Symmetric& a) {
  const Symmetric c = cofactors<Dimension>(a);
  const double plane = a.xx * c.xx + a.xy * c.xy;
  return Dimension == 2 ? plane : plane + a.xz * c.xz;
}

/// An eigenvalue and its derivative by the matrix: the projector onto its eigenvector, or the average of the
/// projectors of the eigenvalues that coincide with it.
struct Eigenpair {
  double value = 0;
  Symmetric projector;
};

inline Eigenpair choose(bool first, const Eigenpair& a, const Eigenpair& b) {
  return {first ? a.value : b.value, choose(first, a.projector, b.projector)};
}

/// `middle` is unused in 2-D.
struct Spectrum {
  Eigenpair lowest, middle, highest;
};

/// Eigenvalues closer than this, relative to the matrix, share a projector.
inline constexpr double coincidence = 1e-12;

/// The reciprocal of a size, or 0 where it might overflow.
inline double reciprocal_or_zero(double size) { return size > 1e-300 ? 1 / size : 0; }

/// λ = m ± h and P = (I ± (A − m I)/h)/2, where m is half the trace.
[[gnu::always_inline]] inline Spectrum spectrum_2d(const Symmetric& a) {
  const double mean = (a.xx + a.yy) / 2;
  const double skew = (a.xx - a.yy) / 2;
  const double bound = std::abs(skew) + std::abs(a.xy);
  const Symmetric scaled = reciprocal_or_zero(bound) * Symmetric{skew, -skew, 0, a.xy, 0, 0};
  const double norm = std::sqrt(scaled.xx * scaled.xx + scaled.xy * scaled.xy);
  const double gap = bound * norm;
  const Symmetric split = (gap > coincidence * std::abs(mean) ? 0.5 / norm : 0) * scaled;
  return {{mean - gap, diagonal(0.5) - split}, {}, {mean + gap, diagonal(0.5) + split}};
}

/// The largest root of λ³ − 3λ = q for 0 ≤ q ≤ 2: a cubic fit within 4e-4, then Newton's method.
inline double largest_root(double q) {
  const auto improve = [q](double root) { return (2 * root * root * root + q) / (3 * root * root - 3); };
  return improve(improve(improve(1.7320508 + q * (0.1666667 + q * (-0.02232 + q * 0.00299)))));
}

/// A = m I + s B with tr B = 0 and tr B² = 6, so that the eigenvalues of B solve λ³ − 3λ = det B. The root of
/// largest size is at least √3 from the others, so it and its projector P are well conditioned. The other
/// two are −λ/2 ± h, where h = ‖C‖/√2 comes from C = B − λP + (λ/2)(I − P) and not from the cubic, which
/// would lose half the digits.
[[gnu::always_inline]] inline Spectrum spectrum_3d(const Symmetric& a) {
  constexpr double third = 1.0 / 3;
  const double mean = third * trace<3>(a);
  const double x_y = third * (a.xx - a.yy);
  const double x_z = third * (a.xx - a.zz);
  const double y_z = third * (a.yy - a.zz);
  const double bound =
      std::abs(x_y) + std::abs(x_z) + std::abs(y_z) + std::abs(a.xy) + std::abs(a.xz) + std::abs(a.yz);
  const Symmetric scaled =
      reciprocal_or_zero(bound) * Symmetric{x_y + x_z, y_z - x_y, -x_z - y_z, a.xy, a.xz, a.yz};
  const double norm = std::sqrt(inner<3>(scaled, scaled) * (1.0 / 6));
  const double size = bound * norm;
  const Symmetric b = reciprocal_or_zero(norm) * scaled;

  const double q = determinant<3>(b);
  const double root = std::copysign(largest_root(std::abs(q)), q);
  const Symmetric lone = 1 / (3 * root * root - 3) * cofactors<3>(b - diagonal(root));
  const Symmetric c = b + diagonal(root / 2) - 1.5 * root * lone;
  const double gap = std::sqrt(inner<3>(c, c) / 2);

  const double negligible = coincidence * (std::abs(mean) + size);
  const Symmetric single = choose(size > negligible, lone, diagonal(third));
  const Symmetric shared = 0.5 * (diagonal(1) - single);
  const Symmetric split = (size * gap > negligible ? 0.5 / gap : 0) * c;
  const Eigenpair apart{mean + size * root, single};
  const Eigenpair lower{mean + size * (-root / 2 - gap), shared - split};
  const Eigenpair upper{mean + size * (-root / 2 + gap), shared + split};
  const bool on_top = root > 0;
  return {choose(on_top, lower, apart), choose(on_top, upper, lower), choose(on_top, apart, upper)};
}

template <int Dimension>
[[gnu::always_inline]] inline Spectrum spectrum(const Symmetric& a) {
  return Dimension == 2 ? spectrum_2d(a) : spectrum_3d(a);
}

/// The ascending eigenvalues of the symmetric matrix {xx, yy, zz, xy, xz, yz}, accurate to rounding where
/// they coincide. In 2-D the entries with z are ignored and the first two values count.
inline std::array<double, 3> eigenvalues(int dimension, const std::array<double, 6>& matrix) {
  const auto [xx, yy, zz, xy, xz, yz] = matrix;
  if (dimension == 1) return {xx, xx, xx};
  const Symmetric a{xx, yy, zz, xy, xz, yz};
  const auto [lowest, middle, highest] = dimension == 2 ? spectrum_2d(a) : spectrum_3d(a);
  return {lowest.value, dimension == 2 ? highest.value : middle.value, highest.value};
}

/// Their product.
inline double determinant_of(int dimension, const std::array<double, 6>& matrix) {
  const auto [xx, yy, zz, xy, xz, yz] = matrix;
  const Symmetric a{xx, yy, zz, xy, xz, yz};
  return dimension == 1 ? xx : dimension == 2 ? determinant<2>(a) : determinant<3>(a);
}

template <int Dimension>
Symmetric hessian_at(const Jet& jet, std::size_t i) {
  const auto entry = [&](int a, int b) { return b < Dimension ? jet[hessian_slot(a, b)][i] : 0; };
  return {entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(0, 2), entry(1, 2)};
}

/// Stores a matrix in the Hessian's slots, with its off-diagonal entries multiplied by `mixed_factor`.
template <int Dimension>
void store_matrix(const Symmetric& matrix, double mixed_factor, const JetOutput& out, std::size_t i) {
  out[hessian_slot(0, 0)][i] = matrix.xx;
  out[hessian_slot(1, 1)][i] = matrix.yy;
  out[hessian_slot(0, 1)][i] = mixed_factor * matrix.xy;
  if constexpr (Dimension == 3) {
    out[hessian_slot(2, 2)][i] = matrix.zz;
    out[hessian_slot(0, 2)][i] = mixed_factor * matrix.xz;
    out[hessian_slot(1, 2)][i] = mixed_factor * matrix.yz;
  }
}

}  // namespace specvmm::formula
