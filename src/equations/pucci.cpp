/// α Δu + (1 − dα) λ = f, where λ is the largest or the smallest eigenvalue of D²u.
#include "base/simd.hpp"
#include "equations/family.hpp"

namespace specvmm::equations {
namespace {

/// `side` is 1 for the largest eigenvalue, and −1 for the smallest.
SPECVMM_VECTORISED void evaluate(const formula::JetCall& call, double side) {
  formula::JetCall lambda = call;
  lambda.argument = side;
  formula::extreme_eigenvalue.evaluate(lambda);

  const double alpha = call.argument;
  const double weight = 1 - call.dimension * alpha;
  for (std::size_t i = 0; i < call.count; ++i) call.value[i] *= weight;
  for (int a = 0; a < call.dimension; ++a) {
    const double* diagonal = call.jet[formula::hessian_slot(a, a)];
    for (std::size_t i = 0; i < call.count; ++i) call.value[i] += alpha * diagonal[i];
    for (int b = a; b < call.dimension; ++b) {
      double* slope = call.derivatives[formula::hessian_slot(a, b)];
      const double shift = a == b ? alpha : 0;
      for (std::size_t i = 0; i < call.count; ++i) slope[i] = weight * slope[i] + shift;
    }
  }
}

constexpr formula::JetFunction maximal{[](const formula::JetCall& call) { evaluate(call, 1); }};
constexpr formula::JetFunction minimal{[](const formula::JetCall& call) { evaluate(call, -1); }};

constexpr FamilyParameter ellipticity{
    .name = "alpha",
    .description = "with 0 < alpha <= 1/d in d dimensions",
    .fallback = {"1/2", "1/4", "1/6"},
    .admits = [](double value, int dimension) { return value > 0 && dimension * value <= 1 + 1e-14; }};

}  // namespace

const Family pucci_max{.name = "pucci-max", .principal = &maximal, .parameter = ellipticity};
const Family pucci_min{.name = "pucci-min", .principal = &minimal, .parameter = ellipticity};

}  // namespace specvmm::equations
