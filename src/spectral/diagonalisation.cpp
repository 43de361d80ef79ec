#include "spectral/diagonalisation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "spectral/dense.hpp"

namespace specvmm::spectral {
namespace {

/// The modes of one parity: their first index, their number, and their sign under reflection.
struct Parity {
  int first;
  int count;
  double sign;
};

std::array<Parity, 2> parities(int n) { return {{{0, (n + 1) / 2, 1}, {(n + 1) / 2, n / 2, -1}}}; }

/// The eigensystem of a, where diag(scale) a diag(scale)⁻¹ is symmetric, or nearly so.
Eigensystem scaled_eigensystem(Matrix a, const std::vector<double>& scale, bool is_exact = true) {
  if (scale.empty()) return general_eigensystem(a);
  for (int i = 0; i < a.rows; ++i) {
    for (int j = 0; j < a.rows; ++j) a(i, j) *= scale[i] / scale[j];
  }
  Eigensystem system = is_exact ? symmetric_eigensystem(a) : general_eigensystem(a);
  for (int i = 0; i < a.rows; ++i) {
    for (int j = 0; j < a.rows; ++j) {
      system.vectors(i, j) /= scale[i];
      system.inverse(j, i) *= scale[i];
    }
  }
  return system;
}

Modes modes_without_parity(Matrix second_derivative, std::vector<double> mass, bool is_exact) {
  scale(-1, second_derivative.entries, second_derivative.entries);
  for (double& weight : mass) weight = std::sqrt(weight);
  const auto [values, vectors, inverse] = scaled_eigensystem(second_derivative, mass, is_exact);
  Modes modes{vectors, inverse, {}, {}, values, values};
  modes.pack(false);
  multiply(values, values, modes.fourth);
  return modes;
}

}  // namespace

void Modes::pack(bool has_parities) {
  from_modes = vectors.packed(has_parities ? Symmetry::from_modes : Symmetry::none);
  to_modes = inverse.packed(has_parities ? Symmetry::to_modes : Symmetry::none);
}

Modes diagonalise(const Matrix& second_derivative, const Symmetriser& symmetriser, Symmetry symmetry) {
  const std::vector<double>& mass = symmetriser.mass;
  if (symmetry == Symmetry::none) return modes_without_parity(second_derivative, mass, symmetriser.is_exact);
  const int n = second_derivative.rows;
  Modes modes{Matrix(n, n), Matrix(n, n), {}, {}, {}, {}};
  for (const Parity& parity : parities(n)) {
    if (parity.count == 0) continue;
    const auto is_paired = [n](int i) { return i != n - 1 - i; };
    Matrix half(parity.count, parity.count);
    std::vector<double> scale;
    for (int i = 0; i < parity.count; ++i) {
      if (!mass.empty()) scale.push_back(std::sqrt(mass[i] * (is_paired(i) ? 2 : 1)));
      for (int j = 0; j < parity.count; ++j) {
        half(i, j) =
            -second_derivative(i, j) - (is_paired(j) ? parity.sign * second_derivative(i, n - 1 - j) : 0);
      }
    }
    const Eigensystem system = scaled_eigensystem(half, scale, symmetriser.is_exact);
    for (int k = 0; k < parity.count; ++k) {
      const int mode = parity.first + k;
      modes.second.push_back(system.values[k]);
      modes.fourth.push_back(system.values[k] * system.values[k]);
      for (int i = 0; i < parity.count; ++i) {
        modes.vectors(i, mode) = system.vectors(i, k);
        modes.vectors(n - 1 - i, mode) = parity.sign * system.vectors(i, k);
        modes.inverse(mode, i) = system.inverse(k, i) / (is_paired(i) ? 2 : 1);
        modes.inverse(mode, n - 1 - i) = parity.sign * modes.inverse(mode, i);
      }
    }
  }
  modes.pack(true);
  return modes;
}

// In the basis of `base` the operator is Λ² + p qᵀ for each parity. As all pᵢ qᵢ have one sign, a diagonal
// scaling makes that symmetric. Its eigenvalues span N⁸, so the large ones go first, where the QR algorithm
// spares the small.
Modes diagonalise_update(const Modes& base, const Matrix& left, const Matrix& right, double sign,
                         bool has_parities) {
  const int n = base.vectors.rows;
  const Matrix p = product(base.inverse, left);
  const Matrix q = product(right, base.vectors);
  Matrix rotation(n, n);
  Matrix inverse_rotation(n, n);
  Modes modes;
  for (const Parity& parity : has_parities ? parities(n) : std::array<Parity, 2>{{{0, n, 1}, {n, 0, -1}}}) {
    if (parity.count == 0) continue;
    std::vector<int> order(parity.count);
    std::iota(order.begin(), order.end(), parity.first);
    std::ranges::sort(order, [&](int a, int b) { return base.second[a] > base.second[b]; });
    std::vector<double> scale(parity.count);
    Matrix half(parity.count, parity.count);
    for (int i = 0; i < parity.count; ++i) {
      const int mode = order[i];
      scale[i] = std::sqrt((std::abs(q(0, mode)) + 1e-150) / (std::abs(p(mode, 0)) + 1e-150));
      for (int j = 0; j < parity.count; ++j) {
        half(i, j) =
            sign * (has_parities ? 2 : 1) * p(mode, 0) * std::copysign(q(0, order[j]), p(order[j], 0));
      }
      half(i, i) += base.fourth[mode];
    }
    const Eigensystem system = scaled_eigensystem(half, scale);
    for (int k = 0; k < parity.count; ++k) {
      double second = 0;
      for (int i = 0; i < parity.count; ++i) {
        rotation(order[i], parity.first + k) = system.vectors(i, k);
        inverse_rotation(parity.first + k, order[i]) = system.inverse(k, i);
        second += system.inverse(k, i) * base.second[order[i]] * system.vectors(i, k);
      }
      modes.second.push_back(second);
      modes.fourth.push_back(std::max(system.values[k], second * second));
    }
  }
  modes.vectors = product(base.vectors, rotation, has_parities ? Symmetry::from_modes : Symmetry::none);
  modes.inverse = product(inverse_rotation, base.inverse);
  modes.pack(has_parities);
  return modes;
}

}  // namespace specvmm::spectral
