#pragma once

#include <memory>
#include "spectral/bases/polynomial.hpp"

namespace specvmm::spectral {

/// A part of a split axis.
struct AxisPiece {
  Bounds span;
  /// Its first node among all, which is the last of the piece before.
  int first = 0;
  /// What it would be as an axis of its own, with natural ends where it meets others.
  AxisSpec spec;

  [[nodiscard]] double half_width() const { return (span.upper - span.lower) / 2; }
};

/// The intervals between the breaks share the degree equally, and those without a map are cut at Chebyshev
/// points into pieces of degree at most 24. With less than 2 for each interval the axis is one piece. Saved
/// solutions rely on this rule.
std::vector<AxisPiece> pieces_of(const AxisSpec& spec);

/// Continuous functions that are Legendre polynomials on each piece: spectral elements. Where two meet,
/// derivatives are Galerkin's, so the second has the jump of the slope in it.
class PiecewiseBasis final : public NodalBasis {
 public:
  explicit PiecewiseBasis(const AxisSpec& spec);

  [[nodiscard]] std::vector<double> positions() const override;
  [[nodiscard]] const Matrix& derivative(int order) const override;
  [[nodiscard]] Matrix evaluation(const std::vector<double>& positions, int order) const override;
  [[nodiscard]] Matrix tail() const override;
  [[nodiscard]] std::vector<double> integrals() const override { return assembled(&NodalBasis::integrals); }
  [[nodiscard]] std::vector<double> mass() const override { return assembled(&NodalBasis::mass); }
  [[nodiscard]] double penalty(int end) const override;
  [[nodiscard]] Symmetry if_symmetric(Symmetry /*symmetry*/) const override { return Symmetry::banded; }

  [[nodiscard]] const BrokenOperators* broken() const override;

 private:
  /// Calls visit(piece, node of it, its share of that node, its outward penalty there if the node is shared).
  template <class Visit>
  void for_each_row(const Visit& visit) const;
  [[nodiscard]] std::vector<double> assembled(std::vector<double> (NodalBasis::*weights)() const) const;

  int degree_;
  std::vector<AxisPiece> pieces_;
  std::vector<std::shared_ptr<const PolynomialBasis>> bases_;
  std::array<Lazy<Matrix>, 2> derivatives_;
  Lazy<BrokenOperators> broken_;
};

}  // namespace specvmm::spectral
