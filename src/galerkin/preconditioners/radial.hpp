#pragma once

#include "galerkin/preconditioners/block_band.hpp"
#include "galerkin/preconditioners/rings.hpp"

namespace specvmm::galerkin {

/// Rings − viscosity · fourth · (the Laplacian's Rings)², with the sides' conditions.
struct RingOperator {
  std::vector<Ring> rings{}, laplacian{};
  std::vector<double> fourth{};
  double viscosity = 0;
  /// At the natural ends of the radius, in physical units.
  std::array<double, 2> robin{};
};

/// Modes that such an operator couples only among themselves.
struct Chain {
  /// If there are several: the wave of each, rising by 2, and whether they are sines.
  std::vector<int> waves{};
  bool has_sines = false;
  /// Otherwise, of the one: as spectral::Harmonics has it.
  double eigenvalue = 0;
  bool is_odd = false;
  /// What −∂² and ∂⁴ along a cylinder multiply them by.
  double second = 0;
  double fourth = 0;
};

/// Makes the matrices of a RingOperator along the radius.
class RadialMatrices {
 public:
  /// The operator must outlive it.
  RadialMatrices(const Mesh& mesh, Condition condition, const RingOperator& op);

  /// With a block for each pair of modes, over the active radii.
  [[nodiscard]] BlockBand of(const Chain& chain) const;

 private:
  /// What a block's row has of u_ρρ, u_ρ and u.
  using Row = std::array<double, 3>;
  /// Which second-order operator is wanted.
  enum class Part {
    own,
    /// w = Δu, with the extra condition where u is given.
    inner,
    /// Δw.
    outer,
  };

  /// Over all radii of one cover.
  [[nodiscard]] BlockBand second_order(const Chain& chain, Part part) const;
  /// Within one mode if `step` is 0, and else from wave k to k + 2 · step.
  [[nodiscard]] Row row_of(const Chain& chain, Part part, int radius, int k, int step) const;
  void add_rows(const Chain& chain, Part part, int k, int step, double factor, spectral::Matrix& block) const;
  /// What taking the radial term as a divergence adds to it.
  [[nodiscard]] spectral::Matrix divergence_term(int parity) const;
  /// The ring of a radius, or of the nearest active one.
  [[nodiscard]] int ring_at(int radius) const {
    return std::clamp(radius - active_.first, 0, active_.count - 1);
  }
  /// 0 or 1 if the radius is that side, and else −1.
  [[nodiscard]] int end_at(int radius) const;

  const spectral::Axis& axis_;
  Condition condition_;
  const RingOperator& op_;
  int angles_;
  /// The number of directions around.
  int round_axes_;
  double scale_;
  std::vector<double> radii_;
  spectral::Indices active_;
  /// By ρ, for even and for odd functions.
  std::array<spectral::Matrix, 2> first_, second_, divergence_;
};

}  // namespace specvmm::galerkin
