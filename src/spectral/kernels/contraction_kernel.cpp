#include "spectral/kernels/contraction_kernel.hpp"

#include "spectral/kernels/pack.hpp"

namespace specvmm::spectral::SPECVMM_ISA {
namespace {

using namespace pack::SPECVMM_ISA;

// A tile keeps 2 × tile_rows × tile_packs sums in registers: 24 of AVX-512's 32, and 12 of the others' 16.
constexpr int tile_rows = lanes == 8 ? 4 : 2;
constexpr int tile_packs = 3;
constexpr Index step = 2 * lanes;  // from one column to the next in the packed matrix
constexpr int cache_line = 8;
constexpr Index cached_entries = 1 << 16;  // about what the second cache holds

/// One factor of a tile's product. Entry k of item i is at data[i * item + k * depth] for P, and q further on
/// for Q.
struct Operand {
  const double* data;
  Index item;
  Index depth;
  Index q;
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

/// The micro-kernel: both products for Rows scalars by Packs packs, handed row by row to emit(c, p, q). With
/// `prefetches`, it calls fetch(r) for each row on the way, spaced out so that the processor need not stall.
template <int Rows, int Packs, class Fetch, class Emit>
[[gnu::always_inline]] inline void multiply_tile(const PackedMatrix& matrix, Operand scalars, Operand packs,
                                                 bool prefetches, const Fetch& fetch, const Emit& emit) {
  Sums<Rows, Packs> p = {};
  Sums<Rows, Packs> q = {};
  const double* a = scalars.data;
  const double* b = packs.data;
  const auto advance = [&](Index steps) __attribute__((always_inline)) {
    for (; steps > 0; --steps, a += scalars.depth, b += packs.depth) {
      add_outer_product(p, a, scalars.item, b, packs.item);
      add_outer_product(q, a + scalars.q, scalars.item, b + packs.q, packs.item);
    }
  };
  const Index spacing = prefetches ? matrix.q_depth / Rows : 0;
  const Index fetches = prefetches ? Rows : 0;
#pragma GCC unroll 1
  for (Index r = 0; r < fetches; ++r) {
    fetch(r);
    advance(spacing);
  }
  advance(matrix.q_depth - Rows * spacing);
  if (matrix.p_depth > matrix.q_depth) add_outer_product(p, a, scalars.item, b, packs.item);
#pragma GCC unroll 4
  for (int r = 0; r < Rows; ++r) {
#pragma GCC unroll 4
    for (int c = 0; c < Packs; ++c) emit(c, p[r][c], q[r][c]);
  }
}

/// How many packs the next tile takes. Four go as 2 + 2, since a tile of one cannot keep the processor busy.
constexpr Index next_tile_packs(Index left) { return left == tile_packs + 1 ? 2 : least(left, tile_packs); }

template <bool Accumulates>
[[gnu::always_inline]] inline void write(double* to, double factor, Pack x, bool whole, Index count) {
  if (whole) {
    store(to, Accumulates ? multiply_add(factor, x, load(to)) : factor * x);
  } else {
    store_first(to, Accumulates ? multiply_add(factor, x, load_first(to, count)) : factor * x, count);
  }
}

/// Lines ready to be multiplied, and where their results go.
struct Block {
  Operand lines;
  Index count;
  double* out;
  const double*
      next;  ///< the input of the next block, to be fetched meanwhile; null if the cache holds it all
};

template <int Count>
[[gnu::always_inline]] inline void prefetch(const double* from) {
#pragma GCC unroll 8
  for (int i = 0; i < Count; i += cache_line) __builtin_prefetch(from + i);
}

/// Along a strided axis, the matrix gives the scalars, and a pack holds neighbouring lines.
template <bool Unfolds, bool Accumulates>
struct Strided {
  /// Tiles of Rows rows from `row`, while they fit below `end`, on lines that fill Packs packs: wholly, or
  /// the last in part. Returns the first row not done.
  template <int Rows, int Packs, bool Whole>
  [[gnu::always_inline]] static Index tiles(const PackedMatrix matrix, const Contraction& job,
                                            const Block block, Index row, Index end) {
    const Index m = matrix.rows;
    const Index stride = job.inner;
    const Index second_stride = Unfolds ? -stride : stride;
    const double factor = job.factor;
    const double second_factor = factor * matrix.mirror_sign;
    const Index last_count = block.count - (Packs - 1) * lanes;
    for (; row + Rows <= end; row += Rows) {
      double* first = block.out + row * stride;
      double* second = block.out + (Unfolds ? m - 1 - row : (m + 1) / 2 + row) * stride;
      const bool prefetches = block.next != nullptr && row + Rows <= matrix.columns;
      const auto fetch = [&](Index r) __attribute__((always_inline)) {
        prefetch<Packs * lanes>(first + r * stride);
        prefetch<Packs * lanes>(second + r * second_stride);
        prefetch<Packs * lanes>(block.next + (row + r) * stride);
        prefetch<Packs * lanes>(block.next + (matrix.columns - 1 - row - r) * stride);
      };
      const Index lane = row & (lanes - 1);
      const Operand scalars{matrix.entries + (row - lane) * 2 * matrix.p_depth + lane, 1, step, lanes};
      multiply_tile<Rows, Packs>(
          matrix, scalars, block.lines, prefetches,
          fetch, [&](int c, Pack p, Pack q) __attribute__((always_inline)) {
            const bool whole = Whole || c + 1 < Packs;
            write<Accumulates>(first + c * lanes, factor, Unfolds ? p + q : p, whole, last_count);
            if (Rows == 1 && row == m / 2) return;  // the middle row has no partner
            write<Accumulates>(second + c * lanes, second_factor, Unfolds ? p - q : q, whole, last_count);
            if (c + 1 == Packs) {
              first += stride;
              second += second_stride;
            }
          });
    }
    return row;
  }

  template <int Packs, bool Whole>
  static void panel(const PackedMatrix& matrix, const Contraction& job, const Block& block) {
    const Index pairs = matrix.rows / 2;
    Index row = tiles<tile_rows, Packs, Whole>(matrix, job, block, 0, pairs);
    if (tile_rows > 2 && row < pairs) row = tiles<2, Packs, Whole>(matrix, job, block, row, pairs);
    if (2 * row < matrix.rows) tiles<1, Packs, Whole>(matrix, job, block, row, matrix.rows - pairs);
  }

  static void multiply(const PackedMatrix& matrix, const Contraction& job, const Block& block) {
    static constexpr decltype(&multiply) panels[tile_packs][2] = {{panel<1, false>, panel<1, true>},
                                                                  {panel<2, false>, panel<2, true>},
                                                                  {panel<3, false>, panel<3, true>}};
    panels[packs_for(block.count) - 1][block.count % lanes == 0](matrix, job, block);
  }
};

/// Along the contiguous axis, the lines give the scalars, and a pack holds neighbouring rows of the matrix.
template <bool Unfolds, bool Accumulates>
struct Contiguous {
  /// Tiles of Rows lines from `line`, while they fit, by Packs packs of matrix rows from `row`: whole ones,
  /// or the last in part. Returns the first line not done.
  template <int Rows, int Packs, bool Whole>
  [[gnu::always_inline]] static Index tiles(const PackedMatrix matrix, double factor, const Block block,
                                            Index row, Index line) {
    const Operand packs{matrix.entries + row * 2 * matrix.p_depth, matrix.p_depth * step, step, lanes};
    const Index m = matrix.rows;
    const double second_factor = factor * matrix.mirror_sign;
    const Index first_count = (m + 1) / 2 - row - (Packs - 1) * lanes;
    const Index second_count = first_count - m % 2;
    double* first = block.out + line * m + row;
    double* second = block.out + line * m + (Unfolds ? m - row : (m + 1) / 2 + row);
    for (; line + Rows <= block.count; line += Rows) {
      const bool prefetches = block.next != nullptr && 2 * row < matrix.columns;
      const auto fetch = [&](Index r) __attribute__((always_inline)) {
        prefetch<Packs * step>(block.next + (line + r) * matrix.columns + 2 * row);
      };
      const Operand scalars{block.lines.data + line * block.lines.item, block.lines.item, 1, block.lines.q};
      multiply_tile<Rows, Packs>(
          matrix, scalars, packs, prefetches,
          fetch, [&](int c, Pack p, Pack q) __attribute__((always_inline)) {
            const bool whole = Whole || c + 1 < Packs;
            write<Accumulates>(first + c * lanes, factor, Unfolds ? p + q : p, whole, first_count);
            if constexpr (Unfolds) {
              const Pack mirrored = whole ? reverse(p - q) : reverse_first(p - q, second_count);
              write<Accumulates>(second - c * lanes - (whole ? lanes : second_count), second_factor, mirrored,
                                 whole, second_count);
            } else {
              write<Accumulates>(second + c * lanes, second_factor, q, whole, second_count);
            }
            if (c + 1 == Packs) {
              first += m;
              second += m;
            }
          });
    }
    return line;
  }

  template <int Packs, bool Whole>
  static void panel(const PackedMatrix& matrix, double factor, const Block& block, Index row) {
    const Index line = tiles<tile_rows, Packs, Whole>(matrix, factor, block, row, 0);
    if (line < block.count) tiles<1, Packs, Whole>(matrix, factor, block, row, line);
  }

  static void multiply(const PackedMatrix& matrix, const Contraction& job, const Block& block) {
    static constexpr decltype(&panel<1, true>) panels[tile_packs][2] = {{panel<1, false>, panel<1, true>},
                                                                        {panel<2, false>, panel<2, true>},
                                                                        {panel<3, false>, panel<3, true>}};
    const Index half = (matrix.rows + 1) / 2;
    for (Index row = 0, packs = 0; row < half; row += packs * lanes) {
      packs = next_tile_packs(packs_for(half - row));
      panels[packs - 1][row + packs * lanes <= matrix.rows / 2](matrix, job.factor, block, row);
    }
  }
};

template <template <bool, bool> class Axis>
auto multiplier(const PackedMatrix& matrix, const Contraction& job) {
  if (matrix.unfolds) return job.accumulates ? Axis<true, true>::multiply : Axis<true, false>::multiply;
  return job.accumulates ? Axis<false, true>::multiply : Axis<false, false>::multiply;
}

/// Copies `count` neighbouring lines, which fill Packs packs, into the buffer as [j][u, v][line].
template <int Packs>
Operand pack_strided(const PackedMatrix& original, const double* in, Index stride, Index count,
                     double* buffer) {
  const PackedMatrix matrix = original;  // a copy, which the stores cannot change
  constexpr Index width = Packs * lanes;
  for (Index j = 0; j < matrix.p_depth; ++j) {
    const Index partner =
        matrix.folds ? matrix.columns - 1 - j : least(matrix.q_start + j, matrix.columns - 1);
#pragma GCC unroll 4
    for (Index c = 0; c < width; c += lanes) {
      const Index used = c + lanes < width ? lanes : count - c;
      const Pack x = load(in + j * stride + c, used);
      const Pack y = load(in + partner * stride + c, used);
      store(buffer + 2 * j * width + c, matrix.folds ? x + y : x);
      store(buffer + (2 * j + 1) * width + c, matrix.folds ? x - y : y);
    }
  }
  return {buffer, lanes, 2 * width, width};
}

/// Folds `count` successive lines into the buffer as [line][u, v][j].
Operand fold_contiguous(const PackedMatrix& matrix, const double* in, Index count, double* buffer) {
  const Index n = matrix.columns;
  const Index padded = packs_for(matrix.p_depth) * lanes;
  const Index used = least(n, lanes);  // a pack may run past the middle, but not past the end of the line
  for (Index j = 0; j < padded; j += lanes) {
    for (Index line = 0; line < count; ++line) {
      const Pack x = load(in + line * n + j, used);
      const Pack y = reverse(load(in + line * n + n - j - used, used), used);
      store(buffer + 2 * line * padded + j, x + y);
      store(buffer + (2 * line + 1) * padded + j, x - y);
    }
  }
  return {buffer, 2 * padded, 1, padded};
}

bool outgrows_cache(const PackedMatrix& matrix, const Contraction& job) {
  return job.outer * job.inner * (matrix.rows + matrix.columns) > cached_entries;
}

void contiguous(const PackedMatrix& matrix, const Contraction& job, Index begin, Index end) {
  // Few enough lines to stay in the first cache, but enough to repay a pass over a large matrix.
  const Index size = matrix.columns <= 128 ? 16 : 48;
  const auto multiply = multiplier<Contiguous>(matrix, job);
  const bool prefetches = outgrows_cache(matrix, job);
  double* const buffer = matrix.folds ? thread_scratch(size * packs_for(matrix.p_depth) * step) : nullptr;
  const Index last = least(end * lanes, job.outer);
  for (Index line = begin * lanes, count = 0; line < last; line += count) {
    count = least(size, last - line);
    const double* const in = job.in + line * matrix.columns;
    const Operand lines = matrix.folds ? fold_contiguous(matrix, in, count, buffer)
                                       : Operand{in, matrix.columns, 1, matrix.q_start};
    multiply(
        matrix, job,
        {lines, count, job.out + line * matrix.rows, prefetches ? in + count * matrix.columns : nullptr});
  }
}

void strided(const PackedMatrix& matrix, const Contraction& job, Index begin, Index end) {
  static constexpr decltype(&pack_strided<1>) packers[tile_packs] = {pack_strided<1>, pack_strided<2>,
                                                                     pack_strided<3>};
  const auto multiply = multiplier<Strided>(matrix, job);
  const bool prefetches = outgrows_cache(matrix, job);
  const Index groups = packs_for(job.inner);
  const Index slab_size = matrix.columns * job.inner;
  // A small slab of whole packs is as good as a packed one.
  const bool in_place = !matrix.folds && job.inner % lanes == 0 && slab_size <= 4096;
  double* const buffer = in_place ? nullptr : thread_scratch(tile_packs * matrix.p_depth * step);
  Index slab = begin == 0 ? 0 : begin / groups;
  Index group = begin - slab * groups;
  for (Index left = end - begin, packs = 0; left > 0; left -= packs) {
    packs = next_tile_packs(least(left, groups - group));
    const Index count = least(packs * lanes, job.inner - group * lanes);
    const double* const in = job.in + slab * slab_size + group * lanes;
    double* const out = job.out + slab * matrix.rows * job.inner + group * lanes;
    group += packs;
    if (group == groups) {
      group = 0;
      ++slab;
    }
    const Operand lines = in_place ? Operand{in, lanes, job.inner, matrix.q_start * job.inner}
                                   : packers[packs - 1](matrix, in, job.inner, count, buffer);
    multiply(matrix, job,
             {lines, count, out, prefetches ? job.in + slab * slab_size + group * lanes : nullptr});
  }
}

}  // namespace

const ContractionKernel contraction_kernel{lanes, contiguous, strided};

}  // namespace specvmm::spectral::SPECVMM_ISA
