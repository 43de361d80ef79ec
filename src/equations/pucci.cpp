/// α Δu + (1 − dα) λ = f, where λ is the largest or the smallest eigenvalue of D²u.
#include "base/simd.hpp"
#include "equations/family.hpp"
#include "formula/pointwise.hpp"

namespace specvmm::equations {
namespace {

template <int Dimension>
void pucci_loop(const formula::JetCall& call, double side) {
  const double alpha = call.argument;
  const double weight = 1 - Dimension * alpha;
  formula::map_hessians<Dimension>(call, [=](const formula::Symmetric& hessian) {
    const formula::Linearised lambda = formula::extreme<Dimension>(hessian, side);
    return formula::Linearised{alpha * formula::trace<Dimension>(hessian) + weight * lambda.value,
                               formula::diagonal(alpha) + weight * lambda.slope};
  });
}

SPECVMM_VECTORISED void evaluate(const formula::JetCall& call, double side) {
  call.dimension == 2 ? pucci_loop<2>(call, side) : pucci_loop<3>(call, side);
}

constexpr formula::JetFunction maximal{[](const formula::JetCall& call) { evaluate(call, 1); }};
constexpr formula::JetFunction minimal{[](const formula::JetCall& call) { evaluate(call, -1); }};

constexpr FamilyParameter ellipticity{
    .name = "alpha",
    .description = "with 0 < alpha <= 1/d in d dimensions",
    .fallback = {"1/4", "1/6"},
    .admits = [](double value, int dimension) { return value > 0 && dimension * value <= 1 + 1e-14; }};

}  // namespace

const Family pucci_max{.name = "pucci-max", .principal = &maximal, .parameter = ellipticity};
const Family pucci_min{.name = "pucci-min", .principal = &minimal, .parameter = ellipticity};

}  // namespace specvmm::equations
