#pragma once

#include <vector>
#include "base/vector.hpp"
#include "spectral/kernels/line_kernel.hpp"

namespace specvmm::spectral {

/// A matrix without the zeros at the ends of its rows. It is fast on a single line, which is all that a split
/// axis has.
class Band final : public LineKernel {
 public:
  Band(int rows, int columns, ConstSpan entries);
  void apply(const Contraction& job) const override;

 private:
  int columns_;
  /// For each row, its first column and where its entries start; and one more start.
  std::vector<int> first_, start_{0};
  Vector entries_;
};

}  // namespace specvmm::spectral
