#include "base/vector.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "base/parallel.hpp"
#include "base/vector_kernel.hpp"

namespace specvmm {
namespace {

constexpr std::size_t max_chunks = 32;
constexpr std::size_t least_chunk = 4096;
constexpr std::size_t reads_per_thread = 1 << 17;

const VectorKernel& kernel() {
  static const VectorKernel& best = vector_kernel_for(best_instruction_set());
  return best;
}

/// Cuts an array into chunks that depend on its size alone, calls body(chunk, range) on each and returns
/// their number. `arrays` is how many arrays the body streams, which decides whether threads pay.
template <class Body>
std::size_t for_chunks(std::size_t size, std::size_t arrays, const Body& body) {
  if (size < 2 * least_chunk) {
    body(0, Range{0, static_cast<std::ptrdiff_t>(size)});
    return 1;
  }
  const std::size_t chunks = std::bit_floor(std::min(size / least_chunk, max_chunks));
  const std::size_t length = size / chunks / 64 * 64;
  parallel_for(
      chunks, 1 + (reads_per_thread - 1) / (length * arrays), [&](std::size_t first, std::size_t last) {
        for (std::size_t chunk = first; chunk < last; ++chunk) {
          const std::size_t end = chunk + 1 == chunks ? size : (chunk + 1) * length;
          body(chunk, Range{static_cast<std::ptrdiff_t>(chunk * length), static_cast<std::ptrdiff_t>(end)});
        }
      });
  return chunks;
}

/// Σ body(range) over the chunks, in their order.
template <class Body>
double sum_chunks(std::size_t size, std::size_t arrays, const Body& body) {
  std::array<double, max_chunks> sums;
  const std::size_t chunks =
      for_chunks(size, arrays, [&](std::size_t chunk, Range range) { sums[chunk] = body(range); });
  return std::accumulate(sums.begin(), sums.begin() + chunks, 0.0);
}

}  // namespace

const VectorKernel& vector_kernel_for(InstructionSet set) { return SPECVMM_KERNEL_FOR(set, vector_kernel); }

double dot(ConstSpan x, ConstSpan y) {
  return sum_chunks(x.size(), 2, [&](Range range) { return kernel().dot(range, x.data(), y.data()); });
}

double norm(ConstSpan x) { return std::sqrt(dot(x, x)); }

double max_abs(ConstSpan x) {
  std::array<double, max_chunks> largest;
  const std::size_t chunks = for_chunks(x.size(), 1, [&](std::size_t chunk, Range range) {
    largest[chunk] = kernel().max_abs(range, x.data());
  });
  return kernel().max_abs({0, static_cast<std::ptrdiff_t>(chunks)}, largest.data());
}

void combine(double a, ConstSpan x, double b, ConstSpan y, Span out) {
  for_chunks(out.size(), 3, [&](std::size_t /*chunk*/, Range range) {
    kernel().combine(range, a, x.data(), b, y.data(), out.data());
  });
}

void scale(double a, ConstSpan x, Span out) {
  for_chunks(out.size(), 2,
             [&](std::size_t /*chunk*/, Range range) { kernel().scale(range, a, x.data(), out.data()); });
}

void multiply(ConstSpan x, ConstSpan y, Span out) {
  for_chunks(out.size(), 3, [&](std::size_t /*chunk*/, Range range) {
    kernel().multiply(range, x.data(), y.data(), out.data());
  });
}

void dot_columns(std::span<const double* const> columns, ConstSpan x, Span products) {
  constexpr std::size_t batch_size = 64;  // bounds the partial sums, which live on the stack
  std::array<std::array<double, batch_size>, max_chunks> sums;
  for (std::size_t first = 0; first < columns.size(); first += batch_size) {
    const auto batch = columns.subspan(first, std::min(batch_size, columns.size() - first));
    const std::size_t chunks = for_chunks(x.size(), batch.size() + 1, [&](std::size_t chunk, Range range) {
      kernel().dot_columns(range, batch.data(), std::ssize(batch), x.data(), sums[chunk].data());
    });
    for (std::size_t k = 0; k < batch.size(); ++k) {
      double total = 0;
      for (std::size_t chunk = 0; chunk < chunks; ++chunk) total += sums[chunk][k];
      products[first + k] = total;
    }
  }
}

double add_columns(std::span<const double* const> columns, ConstSpan weights, Span x) {
  return sum_chunks(x.size(), columns.size() + 1, [&](Range range) {
    return kernel().add_columns(range, columns.data(), std::ssize(columns), weights.data(), x.data());
  });
}

void sum_products(std::span<const Product> terms, Span out) {
  for_chunks(out.size(), 2 * terms.size() + 1, [&](std::size_t /*chunk*/, Range range) {
    kernel().sum_products(range, terms.data(), std::ssize(terms), out.data());
  });
}

}  // namespace specvmm
