/// Adaptive quadrature along one line through a cell, which locates jumps, kinks and singularities.
#pragma once

#include <array>
#include <vector>

#include "data/cell.hpp"

namespace specvmm::data {

/// Where an integrand breaks: a point, or a gap so narrow that it is left out of the integral.
struct Break {
  double lower = 0;
  double upper = 0;
  /// A bound on ∫|F| over the gap.
  double error = 0;
  /// False for a cut that only grades the panels towards an end.
  bool located = true;
};

/// Whether the `tail_size` of a panel's values, which reach `size`, is more than rounding explains.
bool is_reducible(double width, double tail, double size);

/// The points of the cell rule on [lower, upper].
CellLine panel_points(double lower, double upper);

/// moments[m][j] += ∫ Pₘ(s) values[·][j] ds over [lower, upper], from values at the panel's points.
void add_moments(double lower, double upper, const double* values, std::size_t columns, double* moments);

class LineQuadrature {
 public:
  LineQuadrature(const Sampler& function, const Cell& cell) : function_(function), cell_(cell) {}

  /// Splits the line along `axis` through the local point `through` into panels on which F is smooth, until
  /// the error is below `tolerance` or `budget` is spent. The first panels meet at `seeds`, which ascend.
  void resolve(int axis, const std::array<double, 3>& through, double tolerance, double budget,
               ConstSpan seeds = {});

  /// Writes ∫ F Pₘ ds for the resolved line, and returns an estimate of the error in each.
  double moments(double* values) const;
  [[nodiscard]] const std::vector<Break>& breaks() const { return breaks_; }
  /// The largest |F| on the panels of all lines so far.
  [[nodiscard]] double peak() const { return peak_; }
  /// The work on all lines so far, in samples.
  [[nodiscard]] double spent() const { return spent_; }

 private:
  struct Panel {
    double lower;
    double upper;
    CellLine values;
    double error;
    /// The error, or zero if splitting cannot reduce it.
    double reducible;
  };
  static constexpr int batch = 2 * cell_order;

  void sample(std::size_t count, const double* s, double* values);
  void add_panels(std::initializer_list<std::array<double, 2>> intervals);
  Break locate(const Panel& panel, double tolerance, bool follow_to_end);

  const Sampler& function_;
  const Cell& cell_;
  int axis_ = 0;
  /// The product of the other axes' factors.
  double scale_ = 1;
  std::array<std::array<double, batch>, 3> points_{};
  std::vector<Panel> panels_;
  std::vector<Break> breaks_;
  double peak_ = 0;
  double spent_ = 0;
};

}  // namespace specvmm::data
