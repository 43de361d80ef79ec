#pragma once

#include <array>
#include <complex>
#include <vector>
#include "base/shared_state.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::geometry {

using Complex = std::complex<double>;

/// One part |ζ|^(2 · power) Σ (aheadₖ ζᵏ + behindₖ conj(ζ)ᵏ) of a PlaneMap.
struct Layer {
  int power = 0;
  std::vector<Complex> ahead{}, behind{};

  bool operator==(const Layer&) const = default;
};

/// A polynomial map from the unit disc into the plane, with both as complex numbers. Immutable and
/// thread-safe.
class PlaneMap {
 public:
  /// A value with its derivatives by ξ = Re ζ and η = Im ζ.
  struct Taylor {
    Complex value;
    std::array<Complex, 2> first;
    /// By ξξ, ξη and ηη.
    std::array<Complex, 3> second;

    [[nodiscard]] double determinant() const { return (std::conj(first[0]) * first[1]).imag(); }
  };

  /// `error` is how far its boundary may be from the curve that was meant.
  explicit PlaneMap(std::vector<Layer> layers, double error = 0);

  [[nodiscard]] const std::vector<Layer>& layers() const { return layers_; }
  [[nodiscard]] double error() const { return error_; }
  /// In place.
  void apply(std::size_t count, double* xi, double* eta) const;
  [[nodiscard]] Taylor at(Complex zeta) const;
  /// The ζ in the disc with this image; for a point outside, one on the circle near it.
  [[nodiscard]] Complex inverse(Complex point) const;

  /// The boundary's coefficient of e^(ikθ).
  [[nodiscard]] Complex harmonic(int k) const;

  /// The sum of the boundary's harmonics beyond ±k.
  [[nodiscard]] double beyond(int k) const;
  /// The semi-axes of the nearest ellipse, the shorter first.
  [[nodiscard]] std::array<double, 2> semi_axes() const;
  /// On the second derivative in any direction; 0 for an ellipse.
  [[nodiscard]] double bend_bound() const { return bend_bound_; }
  [[nodiscard]] std::array<Bounds, 2> bounds() const;
  [[nodiscard]] bool is_convex() const;
  /// The least ratio of the Jacobian's determinant to half its squared norm: 1 if the map is conformal, and
  /// not positive if it folds.
  [[nodiscard]] double roundness() const;

 private:
  /// The derivatives of the map onto the nearest ellipse.
  [[nodiscard]] std::array<Complex, 2> tangent() const;
  /// Enough angles to show every harmonic.
  [[nodiscard]] std::vector<Complex> directions(int for_each_wave) const;
  /// Newton's method within the disc.
  [[nodiscard]] Complex approach(Complex point, Complex zeta) const;

  std::vector<Layer> layers_;
  double error_;
  int highest_ = 1;
  double bend_bound_ = 0;
  /// Pairs of ζ and its image, to start from.
  Lazy<std::vector<std::array<Complex, 2>>> seeds_;
};

}  // namespace specvmm::geometry
