/// The cells on which rough data is integrated. They are boxes in the angles θ, where t = −cos θ, and hold
///
///     F = f Π (1 − t²) ω(t) dt/dθ,
///
/// which includes the factor that all active cardinal polynomials share and so tames singularities on the
/// boundary. An open end has no part in that factor. Each cell has local coordinates s in [−1, 1] and a
/// tensor Gauss–Lobatto rule, whose points on the cell's faces leave no margin for a jump to hide in.
#pragma once

#include <array>
#include <cstddef>

#include "data/projection.hpp"
#include "spectral/axis.hpp"

namespace specvmm::data {

/// Points along each axis of a cell or panel.
constexpr int cell_order = 16;
using CellLine = std::array<double, cell_order>;

/// cell_order to the power `dimension`.
constexpr std::size_t cell_size(int dimension) {
  return dimension == 0 ? 1 : cell_order * cell_size(dimension - 1);
}

struct CellRule {
  CellLine nodes;
  CellLine weights;
  /// Rows that give the four highest Legendre coefficients of the interpolant.
  std::array<CellLine, 4> tail;
  /// from_moments[i][m] = (m + ½) Pₘ(sᵢ), but for the last m: takes ∫ F Pₘ to ∫ F Lᵢ / wᵢ, with Lᵢ cardinal.
  std::array<CellLine, cell_order> from_moments;
};
const CellRule& cell_rule();

/// Σ |four highest Legendre coefficients| of each column of a cell_order × `columns` array.
void tail_sizes(const double* values, std::size_t columns, double* sizes);
double tail_size(const double* values);

/// table[m][i] = Pₘ(s[i]).
void legendre_table(const CellLine& s, std::array<CellLine, cell_order>& table);

/// One side of a cell.
class CellSide {
 public:
  CellSide() = default;
  /// Interval `index` of `count` equal ones in θ. There must be at least 11.
  CellSide(const spectral::AxisSpec& axis, int index, int count);

  /// The coordinate t, strictly inside (−1, 1), and this axis's factor of F/f, at each local coordinate.
  void map(std::size_t count, const double* s, double* t, double* factor) const;

  /// The local length next to the boundary that is too close to it to be sampled; 0 for an inner side.
  [[nodiscard]] double blind_length() const { return blind_length_; }
  /// The index of the point on the boundary, where there is one.
  [[nodiscard]] int outer_point() const { return series_[0] < 0 ? 0 : cell_order - 1; }

 private:
  bool legendre_ = true;
  /// 1 for each end that is closed, and else 0.
  std::array<double, 2> closed_{};
  double blind_length_ = 0;
  /// The Taylor series of t(s), which is much cheaper than the cosine.
  std::array<double, 12> series_{};
};

struct Cell {
  int dimension = 0;
  std::array<CellSide, 3> sides;
};

/// What the values at a cell's points say about F. Integrals are over the local coordinates.
struct CellSummary {
  /// ∫|F|, without the points on the faces, which may all but touch a singularity.
  double magnitude = 0;
  /// For each axis, the integral of the highest Legendre terms along it.
  std::array<double, 3> tail{};

  /// An estimate of ∫|F − interpolant|.
  [[nodiscard]] double error() const { return tail[0] + tail[1] + tail[2]; }
};

CellSummary summarise(int dimension, const double* values);

/// An estimate of ∫|F| over the part of the cell that is too close to the boundary to be sampled.
double blind_mass(const Cell& cell, const double* values);

/// Samples F at the points of cells, the last axis fastest.
class CellSampler {
 public:
  explicit CellSampler(const Sampler& function) : function_(function) {}
  /// Sets samples that are not finite to zero, and returns their number.
  std::size_t operator()(const Cell& cell, double* values);

 private:
  const Sampler& function_;
  std::array<Vector, 3> points_;
};

/// values[i] *= scale · factors[i], or 0 where that is not finite. Returns the number of those.
std::size_t weigh_samples(std::size_t count, double scale, const double* factors, double* values);

}  // namespace specvmm::data
