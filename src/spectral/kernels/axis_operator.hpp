#pragma once

#include <array>
#include <cstddef>
#include <memory>

#include "base/vector.hpp"

namespace specvmm::spectral {

/// The extents of a dense array, the last axis fastest. Unused trailing axes have extent 1.
struct Shape {
  std::array<int, 3> extent{1, 1, 1};

  [[nodiscard]] std::size_t size() const {
    return static_cast<std::size_t>(extent[0]) * static_cast<std::size_t>(extent[1]) *
           static_cast<std::size_t>(extent[2]);
  }
  [[nodiscard]] Shape with(int axis, int new_extent) const {
    Shape other = *this;
    other.extent[axis] = new_extent;
    return other;
  }
  bool operator==(const Shape&) const = default;
};

/// How an m × n matrix behaves under the reflection of a symmetric set of nodes. Any symmetry halves the
/// work. Modes are ordered with the ⌈count/2⌉ even ones first, then the odd ones.
enum class Symmetry {
  none,
  even,        ///< A[m−1−i][n−1−j] = A[i][j]: second derivatives, interpolation
  odd,         ///< A[m−1−i][n−1−j] = −A[i][j]: first derivatives
  to_modes,    ///< A[i][n−1−j] = ±A[i][j], by the parity of mode i
  from_modes,  ///< A[m−1−i][j] = ±A[i][j], by the parity of mode j
  banded,      ///< none, but most of each row is zero at its two ends
};

/// The build compiles the kernel once for each of these, and the best that the processor has is used.
enum class InstructionSet { generic, avx2, avx512 };
inline constexpr std::array instruction_set_names{"generic", "avx2", "avx512"};
/// The sets that this build and this processor both have, the best last.
std::span<const InstructionSet> instruction_sets();

class LineKernel;

/// A matrix, packed once, to be applied along any axis of an array. Cheap to copy and thread-safe.
class AxisOperator {
 public:
  AxisOperator() = default;
  /// `entries` holds rows × columns values, row by row. `set` must be one of instruction_sets().
  AxisOperator(int rows, int columns, ConstSpan entries, Symmetry symmetry,
               InstructionSet set = instruction_sets().back());
  AxisOperator(int rows, int columns, std::shared_ptr<const LineKernel> kernel);

  [[nodiscard]] int rows() const;
  [[nodiscard]] int columns() const;

  /// out[…, i, …] = factor Σⱼ A[i][j] in[…, j, …], where `shape` is that of `in`. The arrays must not
  /// overlap.
  void apply(const Shape& shape, int axis, const double* in, double* out, double factor = 1) const;
  /// The same, added to `out`.
  void add(const Shape& shape, int axis, const double* in, double* out, double factor = 1) const;

 private:
  class Plan;
  [[nodiscard]] const Plan& plan_for(const Shape& shape, int axis) const;

  std::shared_ptr<const Plan> plan_;
};

}  // namespace specvmm::spectral
