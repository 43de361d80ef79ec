#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "io/gridded/spline_axis.hpp"

namespace specvmm::io {

/// The tensor-product spline through values on a grid in 2-D or 3-D. Immutable and thread-safe.
///
/// Along each axis it is cubic, or of degree 5 or 7 where the values are smooth enough to gain by that. Such
/// a spline is so close to an analytic function that a spectral method converges as if it were one. With
/// noise or edges, a high degree would only ring.
class Spline {
 public:
  /// Each axis has at least two nodes, ascending. The last varies fastest in `values`.
  Spline(const std::vector<std::vector<double>>& nodes, std::vector<double> values);

  [[nodiscard]] std::size_t degree(std::size_t axis) const { return axes_[axis].order() - 1; }
  /// Fastest where neighbouring points differ only in the last coordinate.
  void evaluate(std::size_t count, const std::array<const double*, 3>& points, double* values) const;

 private:
  template <std::size_t Dimension>
  void evaluate_in(std::size_t count, const std::array<const double*, 3>& points, double* values) const;

  std::vector<SplineAxis> axes_;
  std::vector<std::size_t> strides_;
  /// Of the spline less `offset_`, so that constant data stays constant to the last bit.
  std::vector<double> coefficients_;
  double offset_;
};

}  // namespace specvmm::io
