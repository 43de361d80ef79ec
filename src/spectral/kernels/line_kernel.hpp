#pragma once

#include "spectral/kernels/contraction_kernel.hpp"

namespace specvmm::spectral {

/// An operator with a structure that makes it faster than its dense matrix. Immutable and thread-safe.
class LineKernel {
 public:
  virtual ~LineKernel() = default;
  virtual void apply(const Contraction& job) const = 0;
};

}  // namespace specvmm::spectral
