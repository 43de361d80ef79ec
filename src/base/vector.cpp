#include "base/vector.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include <cstdint>
#include "base/parallel.hpp"
#include "base/simd.hpp"

namespace specvmm {
namespace {

constexpr std::size_t max_chunks = 32;
constexpr std::size_t least_chunk = 4096;
constexpr std::size_t reads_per_thread = 1 << 17;

/// The entries [first, first + count).
struct Range {
  std::size_t first;
  std::size_t count;
};

/// Eight doubles at any address.
typedef double Lanes __attribute__((vector_size(64), aligned(8), may_alias));  // NOLINT(*-use-using)

/// products[k] = x[k] · y, for columns that share each load of y.
template <std::size_t Columns>
void dots(const double* const* x, const double* y, Range range, double* products) {
  Lanes sums[Columns] = {};
  for (std::size_t i = range.first; i + 8 <= range.first + range.count; i += 8) {
    for (std::size_t k = 0; k < Columns; ++k)
      sums[k] += *reinterpret_cast<const Lanes*>(x[k] + i) * *reinterpret_cast<const Lanes*>(y + i);
  }
  for (std::size_t k = 0; k < Columns; ++k) {
    products[k] = 0;
    for (std::size_t i = 0; i < 8; ++i) products[k] += sums[k][i];
    for (std::size_t i = range.count / 8 * 8; i < range.count; ++i)
      products[k] += x[k][range.first + i] * y[range.first + i];
  }
}

SPECVMM_VECTORISED void plain_dots(std::span<const double* const> x, const double* y, Range range,
                                   double* products) {
  std::size_t k = 0;
  for (; k + 4 <= x.size(); k += 4) dots<4>(&x[k], y, range, products + k);
  for (; k < x.size(); ++k) dots<1>(&x[k], y, range, products + k);
}

double plain_dot(const double* x, const double* y, Range range) {
  double product = 0;
  plain_dots({&x, 1}, y, range, &product);
  return product;
}

/// Without its sign, a double orders like the integer with the same bits, and NaN comes after infinity.
SPECVMM_VECTORISED double plain_max_abs(ConstSpan x) {
  std::int64_t largest = 0;
  for (const double value : x) largest = std::max(largest, std::bit_cast<std::int64_t>(value) & INT64_MAX);
  return std::bit_cast<double>(largest);
}

SPECVMM_VECTORISED void plain_combine(double a, const double* x, double b, const double* y, Span out) {
  SPECVMM_INDEPENDENT_ITERATIONS
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = a * x[i] + b * y[i];
}

SPECVMM_VECTORISED void add_four(const std::array<const double*, 4> x, const std::array<double, 4> a,
                                 Span out) {
  SPECVMM_INDEPENDENT_ITERATIONS
  for (std::size_t i = 0; i < out.size(); ++i)
    out[i] += (a[0] * x[0][i] + a[1] * x[1][i]) + (a[2] * x[2][i] + a[3] * x[3][i]);
}

SPECVMM_VECTORISED void plain_products(std::span<const Product> terms, Range range, double* out) {
  std::size_t i = range.first;
  for (; i + 16 <= range.first + range.count; i += 16) {
    Lanes sums[2] = {};
    for (const auto& [coefficient, shift, values] : terms) {
      for (std::size_t k = 0; k < 2; ++k)
        sums[k] += (reinterpret_cast<const Lanes*>(coefficient + i)[k] - shift) *
                   reinterpret_cast<const Lanes*>(values + i)[k];
    }
    for (std::size_t k = 0; k < 2; ++k) reinterpret_cast<Lanes*>(out + i)[k] = sums[k];
  }
  for (; i < range.first + range.count; ++i) {
    double sum = 0;
    for (const auto& [coefficient, shift, values] : terms) sum += (coefficient[i] - shift) * values[i];
    out[i] = sum;
  }
}

/// Cuts an array into chunks that depend on its size alone, calls body(chunk, range) on each and returns
/// their number. `arrays` is how many arrays the body streams, which decides whether threads pay.
template <class Body>
std::size_t for_chunks(std::size_t size, std::size_t arrays, const Body& body) {
  if (size < 2 * least_chunk) {
    body(0, Range{0, size});
    return 1;
  }
  const std::size_t chunks = std::bit_floor(std::min(size / least_chunk, max_chunks));
  const std::size_t length = size / chunks / 64 * 64;
  parallel_for(chunks, 1 + (reads_per_thread - 1) / (length * arrays),
               [&](std::size_t first, std::size_t last) {
                 for (std::size_t chunk = first; chunk < last; ++chunk) {
                   const std::size_t end = chunk + 1 == chunks ? size : (chunk + 1) * length;
                   body(chunk, Range{chunk * length, end - chunk * length});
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

double dot(ConstSpan x, ConstSpan y) {
  return sum_chunks(x.size(), 2, [&](Range range) { return plain_dot(x.data(), y.data(), range); });
}

double norm(ConstSpan x) { return std::sqrt(dot(x, x)); }

double max_abs(ConstSpan x) {
  std::array<double, max_chunks> largest;
  const std::size_t chunks = for_chunks(x.size(), 1, [&](std::size_t chunk, Range range) {
    largest[chunk] = plain_max_abs(x.subspan(range.first, range.count));
  });
  return plain_max_abs({largest.data(), chunks});
}

void combine(double a, ConstSpan x, double b, ConstSpan y, Span out) {
  for_chunks(out.size(), 3, [&](std::size_t /*chunk*/, Range range) {
    plain_combine(a, x.data() + range.first, b, y.data() + range.first,
                  out.subspan(range.first, range.count));
  });
}

void scale(double a, ConstSpan x, Span out) { combine(a / 2, x, a / 2, x, out); }

void multiply(ConstSpan x, ConstSpan y, Span out) {
  sum_products(std::array{Product{x.data(), 0, y.data()}}, out);
}

void dot_columns(std::span<const double* const> columns, ConstSpan x, Span products) {
  constexpr std::size_t batch_size = 64;  // bounds the partial sums, which live on the stack
  std::array<std::array<double, batch_size>, max_chunks> sums;
  for (std::size_t first = 0; first < columns.size(); first += batch_size) {
    const auto batch = columns.subspan(first, std::min(batch_size, columns.size() - first));
    const std::size_t chunks = for_chunks(x.size(), batch.size() + 1, [&](std::size_t chunk, Range range) {
      plain_dots(batch, x.data(), range, sums[chunk].data());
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
    const Span part = x.subspan(range.first, range.count);
    const auto column = [&](std::size_t k) { return columns[k] + range.first; };
    std::size_t k = 0;
    for (; k + 4 <= columns.size(); k += 4)
      add_four({column(k), column(k + 1), column(k + 2), column(k + 3)},
               {weights[k], weights[k + 1], weights[k + 2], weights[k + 3]}, part);
    for (; k < columns.size(); ++k) plain_combine(1, part.data(), weights[k], column(k), part);
    return plain_dot(x.data(), x.data(), range);
  });
}

void sum_products(std::span<const Product> terms, Span out) {
  for_chunks(out.size(), 2 * terms.size() + 1,
             [&](std::size_t /*chunk*/, Range range) { plain_products(terms, range, out.data()); });
}

}  // namespace specvmm
