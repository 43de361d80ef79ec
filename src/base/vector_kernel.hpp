/// The loops behind vector.hpp. Each works on the entries [begin, end) of its arrays, on one thread.
#pragma once

#include <cstddef>

#include "base/instruction_set.hpp"
#include "base/vector.hpp"

namespace specvmm {

struct Range {
  std::ptrdiff_t begin;
  std::ptrdiff_t end;
};

struct VectorKernel {
  double (*dot)(Range range, const double* x, const double* y);
  double (*max_abs)(Range range, const double* x);
  void (*combine)(Range range, double a, const double* x, double b, const double* y, double* out);
  void (*scale)(Range range, double a, const double* x, double* out);
  void (*multiply)(Range range, const double* x, const double* y, double* out);
  void (*dot_columns)(Range range, const double* const* columns, std::ptrdiff_t count, const double* x,
                      double* products);
  double (*add_columns)(Range range, const double* const* columns, std::ptrdiff_t count,
                        const double* weights, double* x);
  void (*sum_products)(Range range, const Product* terms, std::ptrdiff_t count, double* out);
};

namespace generic {
extern const VectorKernel vector_kernel;
}
namespace avx2 {
extern const VectorKernel vector_kernel;
}
namespace avx512 {
extern const VectorKernel vector_kernel;
}

const VectorKernel& vector_kernel_for(InstructionSet set);

}  // namespace specvmm
