#include "galerkin/jets.hpp"

namespace specvmm::galerkin {

using formula::gradient_slot;
using formula::hessian_slot;

Jets::Jets(const Mesh& mesh, Over over, formula::Slots slots) : over_(over), slots_(slots) {
  for (int a = 0; a < mesh.dimension(); ++a) {
    for (int b = a + 1; b < mesh.dimension(); ++b) {
      if (slots[hessian_slot(a, b)]) slots_.set(gradient_slot(a));
    }
  }
}

JetArrays& Jets::slab_arrays() {
  thread_local JetArrays arrays;
  return arrays;
}

void Jets::differentiate(const Mesh& mesh, const spectral::Shape& shape, int axis, formula::Jet& jet,
                         JetArrays& arrays) const {
  const spectral::Derivatives& along =
      over_ == Over::active ? mesh.axis(axis).space().derivatives() : mesh.axis(axis).full();
  const auto apply = [&](const spectral::AxisOperator& derivative, const double* in, int slot,
                         double factor) {
    if (!slots_[slot]) return;
    if (arrays[slot].size() < shape.size()) arrays[slot].resize(shape.size());
    derivative.apply(shape, axis, in, arrays[slot].data(), factor);
    jet[slot] = arrays[slot].data();
  };
  const double metric = mesh.metric(axis);
  apply(along.first, jet[formula::value_slot], gradient_slot(axis), metric);
  apply(along.second, jet[formula::value_slot], hessian_slot(axis, axis), metric * metric);
  for (int a = 0; a < axis; ++a) apply(along.first, jet[gradient_slot(a)], hessian_slot(a, axis), metric);
}

formula::Jet Jets::compute(const Mesh& mesh, const double* values) {
  formula::Jet jet{values};
  if (mesh.is_curved()) {
    const int order = (slots_ & formula::hessian_slots(3)).any() ? 2 : 1;
    if (over_ == Over::active) {
      full_.resize(mesh.full().size());
      mesh.scatter(values, full_.data());
    }
    over_ == Over::active ? mesh.active_patch().differentiate(full_.data(), order, arrays_)
                          : mesh.full_patch().differentiate(values, order, arrays_);
    for (int slot = 1; slot < formula::slot_count; ++slot)
      jet[slot] = slots_[slot] ? arrays_[slot].data() : nullptr;
    return jet;
  }
  for (int axis = 0; axis < mesh.dimension(); ++axis) differentiate(mesh, shape_of(mesh), axis, jet, arrays_);
  return jet;
}

formula::Jet shifted(formula::Jet jet, std::size_t first) {
  for (const double*& array : jet) array = array == nullptr ? nullptr : array + first;
  return jet;
}

}  // namespace specvmm::galerkin
