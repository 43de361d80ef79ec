#pragma once

#include "spectral/bases/fourier.hpp"
#include "spectral/grid.hpp"

namespace specvmm::spectral {

/// The eigenfunctions of the Laplacian on the circle or the sphere, at the active nodes of a grid's angle and
/// latitude. Immutable and thread-safe.
class Harmonics {
 public:
  explicit Harmonics(const Grid& grid);

  /// Mode j along the angle is a cosine or a sine of this wave, as WaveTransforms orders them.
  [[nodiscard]] static int wave(int j) { return (j + 1) / 2; }
  /// Of −Δ, for mode j along the angle and l along axis 2: k², or on the sphere about n (n + 1).
  [[nodiscard]] double eigenvalue(int j, int l) const;
  /// Whether it changes sign through the centre.
  [[nodiscard]] bool is_odd(int j, int l) const;
  /// The power of the radius that makes it harmonic.
  [[nodiscard]] double power(int j, int l) const;

  /// From values, with the radius slowest, to one line along the radius for each (j, l). Both overwrite their
  /// input.
  void to_lines(const Shape& shape, Span values, Span lines) const;
  void from_lines(const Shape& shape, Span lines, Span values) const;

 private:
  void along_latitude(AxisOperator Modes::*transform, const Shape& shape, const double* in,
                      double* out) const;

  WaveTransforms waves_;
  /// In a ball: for each wave.
  std::vector<Modes> latitudes_;
};

}  // namespace specvmm::spectral
