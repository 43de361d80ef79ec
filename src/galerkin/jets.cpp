#include "galerkin/jets.hpp"

namespace specvmm::galerkin {

using formula::gradient_slot;
using formula::hessian_slot;

formula::Slots diagonal_slots(int dimension) {
  formula::Slots slots;
  for (int a = 0; a < dimension; ++a) slots.set(hessian_slot(a, a));
  return slots;
}

formula::Slots gradient_slots(int dimension) {
  formula::Slots slots;
  for (int a = 0; a < dimension; ++a) slots.set(gradient_slot(a));
  return slots;
}

Jets::Jets(const spectral::Grid& grid, Over over, formula::Slots slots) : over_(over), slots_(slots) {
  for (int a = 0; a < grid.dimension(); ++a) {
    for (int b = a + 1; b < grid.dimension(); ++b) {
      if (slots[hessian_slot(a, b)]) slots_.set(gradient_slot(a));
    }
  }
  for (int slot = gradient_slot(0); slot < formula::slot_count; ++slot) {
    if (slots_[slot]) arrays_[slot].resize((over == Over::interior ? grid.interior() : grid.full()).size());
  }
}

formula::Jet Jets::compute(const spectral::Grid& grid, const double* values) {
  const spectral::Shape& shape = over_ == Over::interior ? grid.interior() : grid.full();
  formula::Jet jet{values};
  for (int b = 0; b < grid.dimension(); ++b) {
    const spectral::Derivatives& along =
        over_ == Over::interior ? grid.axis(b).interior() : grid.axis(b).full();
    const auto apply = [&](const spectral::AxisOperator& derivative, const double* in, int slot,
                           double factor) {
      if (!slots_[slot]) return;
      derivative.apply(shape, b, in, arrays_[slot].data(), factor);
      jet[slot] = arrays_[slot].data();
    };
    const double metric = grid.metric(b);
    apply(along.first, values, gradient_slot(b), metric);
    apply(along.second, values, hessian_slot(b, b), metric * metric);
    for (int a = 0; a < b; ++a) apply(along.first, jet[gradient_slot(a)], hessian_slot(a, b), metric);
  }
  return jet;
}

}  // namespace specvmm::galerkin
