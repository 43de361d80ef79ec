/// Rates of the tensor and vector kernels, beside OpenBLAS's DGEMM. "flops" counts those executed, so a
/// symmetric contraction counts half of a dense one's. OPENBLAS_CORETYPE=SkylakeX overrides OpenBLAS's choice
/// of kernels.
#include <benchmark/benchmark.h>
#include <cblas.h>

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "base/parallel.hpp"
#include "base/vector.hpp"
#include "spectral/kernels/axis_operator.hpp"
#include "spectral/kernels/fft.hpp"

namespace specvmm::spectral {
namespace {

using Values = std::vector<std::int64_t>;
using benchmark::State;

const Values plane_sizes{8, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 192, 256, 384, 512, 1024};
const Values cube_sizes{12, 16, 24, 32, 48, 64, 96, 128};

int argument(const State& state, int k) { return static_cast<int>(state.range(k)); }

Vector filled(std::size_t size) {
  Vector x(size);
  for (std::size_t i = 0; i < size; ++i) x[i] = static_cast<double>(i % 17) - 8.5;
  return x;
}

Vector square(int n) { return filled(static_cast<std::size_t>(n) * n); }

/// Times `work`, which handles `amount` of `unit`.
template <class Work>
void measure(State& state, const char* unit, double amount, const Work& work) {
  work();
  while (state.KeepRunning()) {
    work();
    benchmark::ClobberMemory();
  }
  state.counters[unit] = {amount, benchmark::Counter::kIsIterationInvariantRate};
}

void dgemm(State& state) {
  const int n = argument(state, 0);
  const Vector a = square(n);
  const Vector b = square(n);
  Vector c = square(n);
  measure(state, "flops", 2 * std::pow(n, 3), [&] {
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, a.data(), n, b.data(), n, 0, c.data(),
                n);
  });
}
BENCHMARK(dgemm)->ArgsProduct({plane_sizes});

void contract(State& state, int dimension, Symmetry symmetry) {
  const int n = argument(state, 0);
  const int axis = argument(state, 1);
  const ThreadLimit limit(argument(state, 2));
  const Shape shape{{n, n, dimension == 3 ? n : 1}};
  const AxisOperator matrix(n, n, square(n), symmetry);
  const Vector in = filled(shape.size());
  Vector out(shape.size());
  measure(state, "flops", (symmetry == Symmetry::none ? 2 : 1) * std::pow(n, dimension + 1),
          [&] { matrix.apply(shape, axis, in.data(), out.data()); });
}

/// The second derivative along a periodic axis, to hold against the dense one of `contract`.
void transform(State& state) {
  const int n = argument(state, 0);
  const ThreadLimit limit(1);
  const FftScope plans;
  const AxisOperator derivative = fft_derivative(n, 2, false);
  const Vector in = square(n);
  Vector out(in.size());
  measure(state, "nodes", std::pow(n, 2), [&] {
    derivative.apply({{n, n, 1}}, argument(state, 1), in.data(), out.data());
  });
}
BENCHMARK(transform)->ArgNames({"n", "axis"})->ArgsProduct({plane_sizes, {0, 1}});

void planes(benchmark::internal::Benchmark* family) {
  family->ArgNames({"n", "axis", "threads"})->ArgsProduct({plane_sizes, {0, 1}, {1, 2}});
}
void cubes(benchmark::internal::Benchmark* family) {
  family->ArgNames({"n", "axis", "threads"})->ArgsProduct({cube_sizes, {0, 1, 2}, {1, 2}});
}
BENCHMARK_CAPTURE(contract, 2d_even, 2, Symmetry::even)->Apply(planes);
BENCHMARK_CAPTURE(contract, 2d_to_modes, 2, Symmetry::to_modes)->Apply(planes);
BENCHMARK_CAPTURE(contract, 2d_from_modes, 2, Symmetry::from_modes)->Apply(planes);
BENCHMARK_CAPTURE(contract, 2d_none, 2, Symmetry::none)->Apply(planes);
BENCHMARK_CAPTURE(contract, 3d_even, 3, Symmetry::even)->Apply(cubes);
BENCHMARK_CAPTURE(contract, 3d_from_modes, 3, Symmetry::from_modes)->Apply(cubes);

void construct(State& state) {
  const int n = argument(state, 0);
  const Vector entries = square(n);
  measure(state, "entries", n * n,
          [&] { benchmark::DoNotOptimize(AxisOperator(n, n, entries, Symmetry::even)); });
}
BENCHMARK(construct)->Arg(8)->Arg(16)->Arg(32)->Arg(64)->Arg(256);

/// The arrays of one Gram–Schmidt step.
struct Arrays {
  static constexpr int count = 16;
  explicit Arrays(std::size_t size) : x(filled(size)), basis(count, x) {
    for (const Vector& column : basis) columns.push_back(column.data());
    for (int k = 0; k < count; k += 2) terms.push_back({columns[k], 1, columns[k + 1]});
  }
  Vector x;
  Vector weights = Vector(count);
  std::vector<Vector> basis;
  std::vector<const double*> columns;
  std::vector<Product> terms;
};

void stream(State& state, int arrays_touched, void (*kernel)(Arrays&)) {
  const ThreadLimit limit(argument(state, 1));
  Arrays arrays(argument(state, 0));
  measure(state, "bytes", 8.0 * arrays_touched * argument(state, 0), [&] { kernel(arrays); });
}

void lengths(benchmark::internal::Benchmark* family) {
  family->ArgNames({"size", "threads"})->ArgsProduct({{256, 4096, 16384, 131072, 1 << 20}, {1, 2}});
}
BENCHMARK_CAPTURE(stream, dot, 2, [](Arrays& a) {
  benchmark::DoNotOptimize(dot(a.x, a.basis[0]));
})->Apply(lengths);
BENCHMARK_CAPTURE(stream, combine, 3, [](Arrays& a) {
  combine(2, a.basis[0], 3, a.basis[1], a.x);
})->Apply(lengths);
BENCHMARK_CAPTURE(stream, dot_columns, Arrays::count + 1, [](Arrays& a) {
  dot_columns(a.columns, a.x, a.weights);
})->Apply(lengths);
BENCHMARK_CAPTURE(stream, add_columns, Arrays::count + 1, [](Arrays& a) {
  add_columns(a.columns, a.weights, a.x);
})->Apply(lengths);
BENCHMARK_CAPTURE(stream, sum_products, Arrays::count + 1, [](Arrays& a) {
  sum_products(a.terms, a.x);
})->Apply(lengths);

}  // namespace
}  // namespace specvmm::spectral

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  openblas_set_num_threads(1);
  benchmark::AddCustomContext("openblas_core", openblas_get_corename());
  namespace spectral = specvmm::spectral;
  benchmark::AddCustomContext("specvmm_kernel",
                              spectral::instruction_set_names[spectral::instruction_sets().size() - 1]);
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
