/// div q + f = 0, where q = (|∇u|² + δ²)^((p−2)/2) ∇u and δ is negligible beside the size of ∇u.
#include <algorithm>
#include <cmath>
#include <limits>

#include "base/simd.hpp"
#include "equations/family.hpp"
#include "formula/symmetric.hpp"

namespace specvmm::equations {
namespace {

using formula::gradient_slot;

/// ∂q/∂(∇u) = w (I + (p − 2) ∇u ∇uᵀ / s), where s = |∇u|² + δ² and w = `power`(s).
template <int Dimension, class Power>
void flux_loop(const formula::JetCall& call, double delta_squared, Power power) {
  const formula::JetCall local = call;
  SPECVMM_INDEPENDENT_ITERATIONS
  for (std::size_t i = 0; i < local.count; ++i) {
    const double x = local.jet[gradient_slot(0)][i];
    const double y = local.jet[gradient_slot(1)][i];
    const double z = Dimension == 2 ? 0 : local.jet[gradient_slot(2)][i];
    const double square = x * x + y * y + z * z + delta_squared;
    const double weight = power(square);
    const formula::Symmetric outer{x * x, y * y, z * z, x * y, x * z, y * z};
    formula::store_matrix<Dimension>(
        weight * (formula::diagonal(1) + (local.argument - 2) * (1 / square * outer)), 1, local.derivatives,
        i);
    local.derivatives[gradient_slot(0)][i] = weight * x;
    local.derivatives[gradient_slot(1)][i] = weight * y;
    if (Dimension == 3) local.derivatives[gradient_slot(2)][i] = weight * z;
  }
}

SPECVMM_VECTORISED void flux(const formula::JetCall& call, double delta) {
  const double delta_squared = std::max(delta * delta, std::numeric_limits<double>::min());
  const auto run = [&](auto power) {
    call.dimension == 2 ? flux_loop<2>(call, delta_squared, power) : flux_loop<3>(call, delta_squared, power);
  };
  const double p = call.argument;
  if (p == 3) return run([](double square) { return std::sqrt(square); });
  if (p == 4) return run([](double square) { return square; });
  run([p](double square) { return std::pow(square, p / 2 - 1); });
}

}  // namespace

const Family p_laplace{
    .name = "p-laplace",
    .right_side = {"-f", "-f"},
    .parameter = {.name = "p",
                  .description = "with p > 1",
                  .admits = [](double value, int) { return value > 1 && std::isfinite(value); }},
    .flux = flux};

}  // namespace specvmm::equations
