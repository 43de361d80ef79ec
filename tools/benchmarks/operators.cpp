/// The Jacobian and the preconditioner of Monge–Ampère, in the flops that their contractions execute.
#include <benchmark/benchmark.h>

#include "base/parallel.hpp"
#include "galerkin/elliptic_system.hpp"

namespace {

using namespace specvmm;

/// Arguments: dimension, degree, threads. A contraction split into even and odd halves takes n flops an
/// entry.
void run(benchmark::State& state, void (solvers::System::*apply)(ConstSpan, Span), int contractions) {
  const auto dimension = static_cast<std::size_t>(state.range(0));
  const auto degree = static_cast<int>(state.range(1));
  const ThreadLimit threads(static_cast<int>(state.range(2)));
  Problem problem;
  problem.equation = "monge-ampere";
  problem.f = 1;
  problem.g = "r^2";
  problem.domain.resize(dimension);
  const equations::Model model(problem);
  const galerkin::ProblemData data(model, model.parameters(), 1e-6);
  galerkin::EllipticSystem system(data, spectral::Resolution(dimension, {Basis::legendre, degree, {}}), {},
                                  {model.parameters(), 1e-3});
  const Vector in(system.size(), 1e-3);
  Vector out(system.size());
  system.evaluate(in, out);
  system.update_preconditioner(0);
  while (state.KeepRunning()) {
    (system.*apply)(in, out);
    benchmark::ClobberMemory();
  }
  const double flops = contractions * (degree - 1.0) * static_cast<double>(system.size());
  state.counters["flops"] = benchmark::Counter(flops, benchmark::Counter::kIsIterationInvariantRate);
}

void preconditioner(benchmark::State& state) {
  run(state, &solvers::System::precondition, state.range(0) == 2 ? 4 : 6);
}

/// P⁻¹J, as GMRES applies it.
void jacobian(benchmark::State& state) { run(state, &solvers::System::apply, state.range(0) == 2 ? 8 : 14); }

void sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgsProduct({{2}, {64, 65, 129, 257, 1025}, {1, 2}})
      ->ArgsProduct({{3}, {48, 49, 65, 129}, {1, 2}})
      ->UseRealTime();
}

BENCHMARK(preconditioner)->Apply(sizes);
BENCHMARK(jacobian)->Apply(sizes);

}  // namespace
