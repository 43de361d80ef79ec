#include "spectral/contraction_kernel.hpp"

#include "base/pack.hpp"

namespace specvmm::spectral::SPECVMM_ISA {
namespace {

using namespace pack::SPECVMM_ISA;

// A tile keeps 2 × tile_rows × tile_packs sums in registers: 24 of AVX-512's 32, and 12 of the others' 16.
constexpr int tile_rows = lanes == 8 ? 4 : 2;
constexpr int tile_packs = 3;
constexpr Index step = 2 * lanes;  // from one column to the next in packed data

/// One factor of a tile's product. Entry k of item i is at data[i * item + k * depth] for P, and q further on
/// for Q.
struct Operand {
  const double* data;
  Index item;
  Index depth;
  Index q;

  [[nodiscard]] Operand from(Index first) const { return {data + first * item, item, depth, q}; }
};

template <int Rows, int Packs>
using Sums = Pack[Rows][Packs];

/// sums[r][c] += scalars[r] packs[c]
template <int Rows, int Packs>
[[gnu::always_inline]] inline void add_outer_product(Sums<Rows, Packs>& sums, const double* scalars,
                                                     Index scalar_stride, const double* packs,
                                                     Index pack_stride) {
  Pack loaded[Packs];
#pragma GCC unroll 4
  for (int c = 0; c < Packs; ++c) loaded[c] = load(packs + c * pack_stride);
#pragma GCC unroll 4
  for (int r = 0; r < Rows; ++r) {
#pragma GCC unroll 4
    for (int c = 0; c < Packs; ++c)
      sums[r][c] = multiply_add(scalars[r * scalar_stride], loaded[c], sums[r][c]);
  }
}

/// The micro-kernel: both products for Rows scalars by Packs packs, each handed to emit(r, c, p, q).
template <int Rows, int Packs, class Emit>
[[gnu::always_inline]] inline void multiply_tile(const PackedMatrix& matrix, Operand scalars, Operand packs,
                                                 const Emit& emit) {
  Sums<Rows, Packs> p = {};
  Sums<Rows, Packs> q = {};
  const double* a = scalars.data;
  const double* b = packs.data;
  for (Index k = matrix.q_depth; k > 0; --k, a += scalars.depth, b += packs.depth) {
    add_outer_product(p, a, scalars.item, b, packs.item);
    add_outer_product(q, a + scalars.q, scalars.item, b + packs.q, packs.item);
  }
  if (matrix.p_depth > matrix.q_depth) add_outer_product(p, a, scalars.item, b, packs.item);
#pragma GCC unroll 4
  for (int r = 0; r < Rows; ++r) {
#pragma GCC unroll 4
    for (int c = 0; c < Packs; ++c) emit(r, c, p[r][c], q[r][c]);
  }
}

/// How many packs the next tile takes. Four go as 2 + 2, since a tile of one cannot keep the processor busy.
constexpr Index next_tile_packs(Index left) { return left == tile_packs + 1 ? 2 : least(left, tile_packs); }

template <bool Accumulates>
[[gnu::always_inline]] inline void write(double* to, double factor, Pack x, Index count) {
  store(to, Accumulates ? multiply_add(factor, x, load(to, count)) : factor * x, count);
}

/// Along a strided axis, the matrix gives the scalars, and a pack holds neighbouring lines.
template <bool Unfolds, bool Accumulates>
struct Strided {
  /// Rows rows of P and Q from `row`, on `width` lines that fill Packs packs, the last perhaps in part.
  template <int Rows, int Packs>
  [[gnu::always_inline]] static void tile(const PackedMatrix& matrix, const Contraction& job, Index row,
                                          Operand lines, double* out, Index width) {
    const Operand scalars{matrix.entries + row / lanes * matrix.p_depth * step + row % lanes, 1, step, lanes};
    const Index m = matrix.rows;
    const Index stride = job.inner;
    const double factor = job.factor;
    const double second_factor = factor * matrix.mirror_sign;
    double* const first = out + row * stride;
    double* const second = out + (Unfolds ? m - 1 - row : (m + 1) / 2 + row) * stride;
    multiply_tile<Rows, Packs>(
        matrix, scalars, lines, [&](int r, int c, Pack p, Pack q) __attribute__((always_inline)) {
          const Index count = c + 1 < Packs ? lanes : width - c * lanes;
          write<Accumulates>(first + r * stride + c * lanes, factor, Unfolds ? p + q : p, count);
          if (Rows == 1 && row == m / 2) return;  // the middle row has no partner
          write<Accumulates>(second + (Unfolds ? -r : r) * stride + c * lanes, second_factor,
                             Unfolds ? p - q : q, count);
        });
  }

  template <int Rows>
  static void band(const PackedMatrix& matrix, const Contraction& job, Index row, const Operand& lines,
                   double* out, Index width) {
    for (Index c = 0, packs = 0; c * lanes < width; c += packs) {
      const Index left = width - c * lanes;
      packs = next_tile_packs(packs_for(left));
      if (packs == 3)
        tile<Rows, 3>(matrix, job, row, lines.from(c), out + c * lanes, left);
      else if (packs == 2)
        tile<Rows, 2>(matrix, job, row, lines.from(c), out + c * lanes, left);
      else
        tile<Rows, 1>(matrix, job, row, lines.from(c), out + c * lanes, left);
    }
  }

  static void block(const PackedMatrix& matrix, const Contraction& job, const Operand& lines, double* out,
                    Index width) {
    const Index pairs = matrix.rows / 2;
    Index row = 0;
    for (; row + tile_rows <= pairs; row += tile_rows) band<tile_rows>(matrix, job, row, lines, out, width);
    for (; row + 2 <= pairs; row += 2) band<2>(matrix, job, row, lines, out, width);
    for (; row < matrix.rows - pairs; ++row) band<1>(matrix, job, row, lines, out, width);
  }
};

/// Along the contiguous axis, the lines give the scalars, and a pack holds neighbouring rows of the matrix.
template <bool Unfolds, bool Accumulates>
struct Contiguous {
  /// Packs packs of rows of P and Q from `row`, on Rows lines.
  template <int Rows, int Packs>
  [[gnu::always_inline]] static void tile(const PackedMatrix& matrix, double factor, Index row, Operand lines,
                                          double* out) {
    const Operand packs{matrix.entries + row * 2 * matrix.p_depth, matrix.p_depth * step, step, lanes};
    const Index m = matrix.rows;
    const double second_factor = factor * matrix.mirror_sign;
    multiply_tile<Rows, Packs>(
        matrix, {lines.data, lines.item, 1, lines.q},
        packs, [&](int r, int c, Pack p, Pack q) __attribute__((always_inline)) {
          const Index i = row + c * lanes;
          const Index first_count = c + 1 < Packs ? lanes : (m + 1) / 2 - i;
          const Index second_count = c + 1 < Packs ? lanes : least(lanes, m / 2 - i);
          double* const line = out + r * m;
          write<Accumulates>(line + i, factor, Unfolds ? p + q : p, first_count);
          write<Accumulates>(line + (Unfolds ? m - i - second_count : (m + 1) / 2 + i), second_factor,
                             Unfolds ? reverse(p - q, second_count) : q, second_count);
        });
  }

  template <int Packs>
  static void band(const PackedMatrix& matrix, double factor, Index row, const Operand& lines, double* out,
                   Index count) {
    Index line = 0;
    for (; line + tile_rows <= count; line += tile_rows) {
      tile<tile_rows, Packs>(matrix, factor, row, lines.from(line), out + line * matrix.rows);
    }
    for (; line < count; ++line)
      tile<1, Packs>(matrix, factor, row, lines.from(line), out + line * matrix.rows);
  }

  static void block(const PackedMatrix& matrix, const Contraction& job, const Operand& lines, double* out,
                    Index count) {
    const Index half = (matrix.rows + 1) / 2;
    for (Index row = 0, packs = 0; row < half; row += packs * lanes) {
      packs = next_tile_packs(packs_for(half - row));
      if (packs == 3)
        band<3>(matrix, job.factor, row, lines, out, count);
      else if (packs == 2)
        band<2>(matrix, job.factor, row, lines, out, count);
      else
        band<1>(matrix, job.factor, row, lines, out, count);
    }
  }
};

template <template <bool, bool> class Axis>
auto block_function(const PackedMatrix& matrix, const Contraction& job) {
  if (matrix.unfolds) return job.accumulates ? Axis<true, true>::block : Axis<true, false>::block;
  return job.accumulates ? Axis<false, true>::block : Axis<false, false>::block;
}

/// Copies `width` neighbouring lines into the buffer as [pack][j][u, v][lane].
Operand pack_strided(const PackedMatrix& matrix, const double* in, Index stride, Index width,
                     double* buffer) {
  const Index item = matrix.p_depth * step + lanes;  // the odd cache line spreads the packs over the cache
  const bool folds = matrix.folds;
  for (Index j = 0; j < matrix.p_depth; ++j) {
    const double* const first = in + j * stride;
    const double* const second =
        in + (folds ? matrix.columns - 1 - j : least(matrix.q_start + j, matrix.columns - 1)) * stride;
    double* to = buffer + j * step;
    for (Index c = 0; c < width; c += lanes, to += item) {
      const Pack x = load(first + c, width - c);
      const Pack y = load(second + c, width - c);
      store(to, folds ? x + y : x);
      store(to + lanes, folds ? x - y : y);
    }
  }
  return {buffer, item, step, lanes};
}

/// Folds `count` successive lines into the buffer as [line][u, v][j].
Operand fold_contiguous(const PackedMatrix& matrix, const double* in, Index count, double* buffer) {
  const Index n = matrix.columns;
  const Index depth = matrix.p_depth;
  const Index padded = packs_for(depth) * lanes;
  const Index tail = depth % lanes;
  for (double* to = buffer; count > 0; --count, in += n, to += 2 * padded) {
    const auto fold = [&](Index j, Index used) {
      const Pack x = load(in + j, used);
      const Pack y = reverse(load(in + n - j - used, used), used);
      store(to + j, x + y);
      store(to + padded + j, x - y);
    };
    for (Index j = 0; j + lanes <= depth; j += lanes) fold(j, lanes);
    if (tail > 0) fold(depth - tail, tail);
  }
  return {buffer, 2 * padded, 1, padded};
}

/// How many lines to pack at once: what the first cache holds, but enough to repay a pass over a large
/// matrix.
Index block_lines(const PackedMatrix& matrix) { return matrix.p_depth <= 16 ? 96 : 48; }

void contiguous(const PackedMatrix& matrix, const Contraction& job, Index begin, Index end) {
  const auto block = block_function<Contiguous>(matrix, job);
  const Index size = block_lines(matrix);
  double* const buffer = matrix.folds ? thread_scratch(size * packs_for(matrix.p_depth) * step) : nullptr;
  const Index last = least(end * lanes, job.outer);
  for (Index line = begin * lanes; line < last; line += size) {
    const Index count = least(size, last - line);
    const double* const in = job.in + line * matrix.columns;
    const Operand lines = matrix.folds ? fold_contiguous(matrix, in, count, buffer)
                                       : Operand{in, matrix.columns, 1, matrix.q_start};
    block(matrix, job, lines, job.out + line * matrix.rows, count);
  }
}

void strided(const PackedMatrix& matrix, const Contraction& job, Index begin, Index end) {
  const auto block = block_function<Strided>(matrix, job);
  const Index groups = packs_for(job.inner);
  const Index size = least(block_lines(matrix) / lanes, groups);
  // A small slab of whole packs is as good as a packed one.
  const bool in_place = !matrix.folds && job.inner % lanes == 0 && job.inner * matrix.columns <= 4096;
  double* const buffer = in_place ? nullptr : thread_scratch(size * (matrix.p_depth * step + lanes));
  for (Index slab = begin == 0 ? 0 : begin / groups; slab * groups < end; ++slab) {
    const Index last = least(end - slab * groups, groups);
    for (Index group = begin > slab * groups ? begin - slab * groups : 0, count = 0; group < last;
         group += count) {
      count = last - group <= size ? last - group : least(size, last - group - 1);
      const Index width = least(count * lanes, job.inner - group * lanes);
      const double* const in = job.in + slab * matrix.columns * job.inner + group * lanes;
      const Operand lines = in_place ? Operand{in, lanes, job.inner, matrix.q_start * job.inner}
                                     : pack_strided(matrix, in, job.inner, width, buffer);
      block(matrix, job, lines, job.out + slab * matrix.rows * job.inner + group * lanes, width);
    }
  }
}

}  // namespace

const ContractionKernel contraction_kernel{lanes, contiguous, strided};

}  // namespace specvmm::spectral::SPECVMM_ISA
