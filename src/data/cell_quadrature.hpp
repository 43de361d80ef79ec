/// The L² projection of rough data on one cell, by nested one-dimensional adaptive quadrature.
#pragma once

#include "data/cell.hpp"

namespace specvmm::data {

struct CellGoal {
  /// The error wanted in ∫ F φ ds, for test functions with |φ| ≤ 1.
  double tolerance = 0;
  /// The work allowed, in samples. It may be exceeded by a bounded factor.
  double budget = 0;
  /// The test functions oscillate no faster than cos(frequency · s).
  double frequency = 0;
};

struct CellResult {
  /// An estimate, in the units of the tolerance.
  double error = 0;
  /// The largest |F| that was met.
  double peak = 0;
};

/// min(1, kᵐ/(2m − 1)!!): the size of Legendre coefficient m of cos ks or sin ks.
double wave_coefficient(double frequency, int m);

/// The least budget that `project_cell` can use.
double least_budget(int dimension);

/// Writes values[i] = ∫ F Lᵢ ds / wᵢ at the cell's points, with which the cell's rule integrates F against
/// its polynomials exactly. `summary` is that of the plain samples.
CellResult project_cell(const Sampler& function, const Cell& cell, const CellSummary& summary,
                        const CellGoal& goal, double* values);

}  // namespace specvmm::data
