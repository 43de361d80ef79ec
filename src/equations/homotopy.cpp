#include "equations/homotopy.hpp"

#include <algorithm>

#include "base/vector.hpp"

namespace specvmm::equations {

void Homotopy::evaluate(const Batch& batch, double* value, const formula::JetOutput& derivatives) const {
  const formula::Slots all = slots();
  const Span values(value, batch.count);
  for (int slot = 0; slot < formula::slot_count; ++slot) {
    if (all[slot] && (!own_slots_[slot] || blend_ == 0)) std::fill_n(derivatives[slot], batch.count, 0.0);
  }
  // F need not be defined where the path starts.
  blend_ == 0 ? void(std::ranges::fill(values, 0.0)) : equation_->evaluate(batch, value, derivatives);
  if (blend_ == 1) return;
  for (double* slope : batch.by_divergence) scale(blend_, {slope, batch.count}, {slope, batch.count});

  const double diffusion = (1 - blend_) * starter_.diffusion;
  for (double& entry : values) entry = blend_ * entry - diffusion * starter_.laplacian;
  for (int slot = 0; slot < formula::slot_count; ++slot) {
    if (!all[slot]) continue;
    const double added = formula::diagonal_slots(dimension_)[slot] ? diffusion : 0;
    if (added != 0) combine(1, values, added, {batch.jet[slot], batch.count}, values);
    for (double& entry : Span(derivatives[slot], batch.count)) entry = blend_ * entry + added;
  }
}

}  // namespace specvmm::equations
