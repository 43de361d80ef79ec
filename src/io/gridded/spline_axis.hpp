#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace specvmm::io {

/// The B-splines of one degree p that interpolate at n nodes. The knots are the nodes, less (p − 1)/2 next to
/// each end ("not-a-knot"), so there are n of them and polynomials of degree p are reproduced.
class SplineAxis {
 public:
  static constexpr std::size_t highest_order = 8;

  /// The p + 1 B-splines that are not zero at a point: those from `first` on.
  struct Weights {
    std::size_t first = 0;
    std::array<double, highest_order> values{};
  };

  /// The nodes ascend. `degree` is odd and below n, or is n − 1.
  SplineAxis(std::span<const double> nodes, std::size_t degree);

  [[nodiscard]] std::size_t order() const { return order_; }
  /// Moves the weights to x. Beyond the nodes, the end pieces carry on.
  void locate(double x, Weights& weights) const;
  /// Turns values at the nodes into coefficients, in an array whose index has this stride along the axis.
  void interpolate(std::span<const double> nodes, std::span<double> values, std::size_t stride) const;

 private:
  /// On one piece, [k][j] is the coefficient of tᵏ in B-spline j, as t runs from 0 to 1.
  using Piece = std::array<std::array<double, highest_order>, highest_order>;

  [[nodiscard]] Piece make_piece(std::size_t index) const;

  std::size_t order_;
  std::vector<double> breaks_;
  std::vector<Piece> pieces_;
};

}  // namespace specvmm::io
