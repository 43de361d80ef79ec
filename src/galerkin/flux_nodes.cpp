#include "galerkin/flux_nodes.hpp"

#include "data/region_function.hpp"

namespace specvmm::galerkin {

FluxNodes::FluxNodes(const Mesh& mesh)
    : broken_(mesh.axis(0).broken()),
      shape_(broken_ == nullptr ? mesh.full() : spectral::Shape{{broken_->values.rows(), 1, 1}}),
      jets_(mesh, Jets::Over::all_nodes, formula::gradient_slots(mesh.dimension())),
      values_(broken_ == nullptr ? 0 : shape_.size()),
      slopes_(values_) {
  for (int a = 0; a < mesh.dimension() && mesh.is_curved(); ++a)
    conserving_[a] = mesh.axis(a).vanishing_slope(mesh.region().round_dimension());
}

spectral::Slice FluxNodes::on_side(const Mesh& mesh, int axis, int end) const {
  spectral::Slice slice = mesh.active_slice();
  slice.shape.extent[axis] = 1;
  slice.first[axis] = end * (shape_.extent[axis] - 1);
  return slice;
}

void FluxNodes::fill(const Mesh& mesh, const data::Datum& datum, const formula::Parameters& parameters,
                     Span values) const {
  if (broken_ == nullptr) return void(datum.fill(mesh, parameters, values));
  std::ranges::copy(
      data::RegionFunction(datum.formula(), parameters, mesh.region()).sample({broken_->positions}),
      values.begin());
}

formula::Jet FluxNodes::jet(const Mesh& mesh, Span full, double offset) {
  formula::Jet jet{values_.data(), slopes_.data()};
  if (broken_ == nullptr) {
    jet = jets_.compute(mesh, full.data());
  } else {
    broken_->values.apply(mesh.full(), 0, full.data(), values_.data());
    broken_->slopes.apply(mesh.full(), 0, full.data(), slopes_.data(), mesh.metric(0));
  }
  if (offset == 0) return jet;
  for (double& value : broken_ == nullptr ? full : Span(values_)) value += offset;
  return jet;
}

// With the chart's determinant J, ∂q/∂xᵢ = Σₐ ∂ₐ(J q ∂sₐ/∂xᵢ)/J, which conserves what flows.
void FluxNodes::add_derivative(const Mesh& mesh, int axis, const double* q, Span full) const {
  if (mesh.is_curved()) {
    const geometry::Patch& patch = mesh.full_patch();
    thread_local Vector through;
    thread_local Vector sum;
    through.resize(full.size());
    sum.assign(full.size(), 0);
    for (int a = 0; a < mesh.dimension(); ++a) {
      if (a != axis && (mesh.region().is_straight(a) || mesh.region().is_straight(axis))) continue;
      multiply({q, full.size()}, patch.gradient(a, axis), through);
      multiply(through, patch.determinant(), through);
      conserving_[a].add(shape_, a, through.data(), sum.data());
    }
    for (std::size_t i = 0; i < full.size(); ++i) full[i] += sum[i] / patch.determinant()[i];
    return;
  }
  (broken_ == nullptr ? mesh.axis(axis).full().first : broken_->derivative)
      .add(shape_, axis, q, full.data(), mesh.metric(axis));
}

void FluxNodes::gather(const Mesh& mesh, const double* values, Span active) const {
  if (broken_ == nullptr) return mesh.gather(values, active.data());
  Vector full(mesh.full().size());
  broken_->mean.apply(shape_, 0, values, full.data());
  mesh.gather(full.data(), active.data());
}

}  // namespace specvmm::galerkin
