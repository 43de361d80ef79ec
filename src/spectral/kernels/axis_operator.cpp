#include "spectral/kernels/axis_operator.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "base/parallel.hpp"
#include "base/shared_state.hpp"
#include "spectral/kernels/band.hpp"
#include "spectral/kernels/contraction_kernel.hpp"

namespace specvmm::spectral {
namespace {

using Index = std::ptrdiff_t;

/// The multiply-adds, counted in whole registers, that are worth a thread: some ten microseconds.
constexpr Index work_per_thread = 1 << 16;

/// One for each of instruction_sets().
const std::vector<ContractionKernel>& kernels() {
  return made_once([] {
    std::vector all{generic::contraction_kernel};
#ifdef SPECVMM_X86_KERNELS
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
      all.push_back(avx2::contraction_kernel);
    if (all.size() > 1 && __builtin_cpu_supports("avx512f")) all.push_back(avx512::contraction_kernel);
#endif
    return all;
  });
}

PackedMatrix layout(Index rows, Index columns, Symmetry symmetry) {
  const bool splits = symmetry != Symmetry::none;
  return {.entries = nullptr,
          .rows = rows,
          .columns = columns,
          .p_depth = splits ? (columns + 1) / 2 : columns,
          .q_depth = splits ? columns / 2 : columns,
          .q_start = splits ? (columns + 1) / 2 : 0,
          .folds = splits && symmetry != Symmetry::from_modes,
          .unfolds = splits && symmetry != Symmetry::to_modes,
          .mirror_sign = symmetry == Symmetry::odd ? -1.0 : 1.0};
}

/// P and Q, as contraction_kernel.hpp defines and arranges them.
Vector packed_entries(const PackedMatrix& matrix, const double* entries, Index lanes) {
  const Index n = matrix.columns;
  const Index half = (matrix.rows + 1) / 2;
  const Index step = 2 * lanes;
  Vector packed((half + lanes - 1) / lanes * matrix.p_depth * step);
  for (Index i = 0; i < half && n > 0; ++i) {
    double* const p = packed.data() + i / lanes * matrix.p_depth * step + i % lanes;
    const double* row = entries + i * n;
    for (Index j = 0; j < matrix.p_depth; ++j) {
      p[j * step] = matrix.folds ? (row[j] + row[n - 1 - j]) / 2 : row[j];
    }
    if (matrix.folds && n % 2 == 1) p[n / 2 * step] /= 2;  // folding doubles the middle entry

    if (!matrix.unfolds && half + i == matrix.rows) break;
    if (!matrix.unfolds) row += half * n;
    for (Index j = 0; j < matrix.q_depth; ++j) {
      p[j * step + lanes] = matrix.folds ? (row[j] - row[n - 1 - j]) / 2 : row[matrix.q_start + j];
    }
  }
  return packed;
}

Contraction along(const Shape& shape, int axis, const double* in, double* out, double factor,
                  bool accumulates) {
  Contraction job{1, 1, in, out, factor, accumulates};
  for (int k = 0; k < axis; ++k) job.outer *= shape.extent[k];
  for (int k = axis + 1; k < 3; ++k) job.inner *= shape.extent[k];
  return job;
}

}  // namespace

/// A matrix, packed for the kernel of one instruction set; or another kernel.
class AxisOperator::Plan {
 public:
  Plan(int rows, int columns, ConstSpan entries, Symmetry symmetry, InstructionSet set)
      : kernel_(kernels()[static_cast<int>(set)]),
        matrix_(layout(rows, columns, symmetry)),
        packed_(packed_entries(matrix_, entries.data(), kernel_.lanes)),
        // Loading and storing an entry costs about as much as eight multiply-adds.
        grain_(1 + work_per_thread / ((matrix_.rows + 8) * (matrix_.p_depth + 8))),
        lane_bits_(std::countr_zero(static_cast<std::size_t>(kernel_.lanes))) {
    matrix_.entries = packed_.data();
  }
  Plan(int rows, int columns, std::shared_ptr<const LineKernel> other)
      : matrix_(layout(rows, columns, Symmetry::none)), other_(std::move(other)) {}
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  [[nodiscard]] const PackedMatrix& matrix() const { return matrix_; }

  void run(const Contraction& job) const {
    if (other_) return other_->apply(job);
    const auto groups = [&](Index lines) { return (lines + kernel_.lanes - 1) >> lane_bits_; };
    const Index count = job.inner == 1 ? groups(job.outer) : job.outer * groups(job.inner);
    const auto function = job.inner == 1 ? kernel_.contiguous : kernel_.strided;
    parallel_for(count, grain_, [&](std::size_t begin, std::size_t end) {
      function(matrix_, job, static_cast<Index>(begin), static_cast<Index>(end));
    });
  }

 private:
  ContractionKernel kernel_{};
  PackedMatrix matrix_;
  std::shared_ptr<const LineKernel> other_;
  Vector packed_;
  Index grain_ = 0;
  int lane_bits_ = 0;
};

std::span<const InstructionSet> instruction_sets() {
  static constexpr std::array all{InstructionSet::generic, InstructionSet::avx2, InstructionSet::avx512};
  return {all.data(), kernels().size()};
}

double* thread_scratch(std::ptrdiff_t size) {
  // Enough for axes of 256 from the start, so that a worker seldom allocates after its first share.
  constexpr Index least_size = 1 << 14;
  thread_local Vector scratch;
  if (std::ssize(scratch) < size) scratch = Vector(std::max(size, least_size));
  return scratch.data();
}

AxisOperator::AxisOperator(int rows, int columns, ConstSpan entries, Symmetry symmetry, InstructionSet set) {
  if (rows < 0 || columns < 0 || std::ssize(entries) < Index{rows} * columns) {
    throw std::invalid_argument("an axis operator needs rows × columns entries");
  }
  plan_ =
      symmetry == Symmetry::banded
          ? std::make_shared<const Plan>(rows, columns, std::make_shared<const Band>(rows, columns, entries))
          : std::make_shared<const Plan>(rows, columns, entries, symmetry, set);
}

AxisOperator::AxisOperator(int rows, int columns, std::shared_ptr<const LineKernel> kernel)
    : plan_(std::make_shared<const Plan>(rows, columns, std::move(kernel))) {}

int AxisOperator::rows() const { return plan_ ? static_cast<int>(plan_->matrix().rows) : 0; }

int AxisOperator::columns() const { return plan_ ? static_cast<int>(plan_->matrix().columns) : 0; }

const AxisOperator::Plan& AxisOperator::plan_for(const Shape& shape, int axis) const {
  if (!plan_ || axis < 0 || axis > 2 || shape.extent[axis] != columns()) {
    throw std::invalid_argument("the array's extent along the axis differs from the operator's columns");
  }
  return *plan_;
}

void AxisOperator::apply(const Shape& shape, int axis, const double* in, double* out, double factor) const {
  plan_for(shape, axis).run(along(shape, axis, in, out, factor, false));
}

void AxisOperator::add(const Shape& shape, int axis, const double* in, double* out, double factor) const {
  plan_for(shape, axis).run(along(shape, axis, in, out, factor, true));
}

}  // namespace specvmm::spectral
