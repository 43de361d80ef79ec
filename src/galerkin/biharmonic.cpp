#include "galerkin/biharmonic.hpp"

namespace specvmm::galerkin {

void Biharmonic::set_data(const Mesh& mesh, const data::Datum* bc_value,
                          const formula::Parameters& parameters, const Lifting& lifting) {
  Vector full;
  if (bc_value != nullptr && bc_value->formula().uses_position()) {
    full.resize(mesh.full().size());
    bc_value->fill(mesh, parameters, full);
  }
  for (int a = 0; a < mesh.dimension(); ++a) {
    Vector& data = data_[a];
    if (full.empty()) {
      data.assign(mesh.interior().with(a, 2).size(),
                  bc_value != nullptr ? bc_value->formula().value(parameters) : 0);
    } else {
      data = mesh.faces(a, full.data());
    }
    if (condition_ == Condition::flux) scale(1 / mesh.metric(a), data, data);
    if (condition_ == Condition::neumann) {
      scale(mesh.axis(a).space().clamped().penalty * mesh.metric(a), data, data);
      work_[a].resize(data.size());
    }
    if (!lifting.faces[a].empty()) combine(1, data, 1, lifting.faces[a], data);
  }
}

const spectral::AxisSpace& Biharmonic::space_of_w(const spectral::Axis& axis) const {
  return condition_ == Condition::flux ? axis.space(spectral::neumann) : axis.space();
}

void Biharmonic::add_linear(const Mesh& mesh, const double* u0, const double* w, double factor, double* out) {
  for (int a = 0; a < mesh.dimension(); ++a) {
    const spectral::Axis& axis = mesh.axis(a);
    const double metric = mesh.metric(a) * mesh.metric(a);
    space_of_w(axis).derivatives().second.add(mesh.interior(), a, w, out, factor * metric);
    if (condition_ == Condition::neumann) {
      axis.space().clamped().end_values.apply(mesh.interior(), a, u0, work_[a].data(), metric);
      axis.space().source().add(mesh.interior().with(a, 2), a, work_[a].data(), out, factor * metric);
    }
  }
}

void Biharmonic::add_data(const Mesh& mesh, double factor, double* out) const {
  for (int a = 0; a < mesh.dimension(); ++a) {
    space_of_w(mesh.axis(a))
        .source()
        .add(mesh.interior().with(a, 2), a, data_[a].data(), out, factor * mesh.metric(a) * mesh.metric(a));
  }
}

}  // namespace specvmm::galerkin
