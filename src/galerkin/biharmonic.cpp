#include "galerkin/biharmonic.hpp"

namespace specvmm::galerkin {

void Biharmonic::set_data(const spectral::Grid& grid, const Datum* bc_value,
                          const formula::Parameters& parameters, const Lifting& lifting) {
  Vector full;
  if (bc_value != nullptr && bc_value->formula().uses_position()) {
    full.resize(grid.full().size());
    bc_value->fill(grid, parameters, full);
  }
  for (int a = 0; a < grid.dimension(); ++a) {
    Vector& data = data_[a];
    if (full.empty()) {
      data.assign(grid.interior().with(a, 2).size(),
                  bc_value != nullptr ? bc_value->formula().value(parameters) : 0);
    } else {
      data = grid.faces(a, full.data());
    }
    if (condition_ == Condition::flux) scale(1 / grid.metric(a), data, data);
    if (condition_ == Condition::neumann) {
      scale(grid.axis(a).clamped().penalty * grid.metric(a), data, data);
      work_[a].resize(data.size());
    }
    if (!lifting.faces[a].empty()) combine(1, data, 1, lifting.faces[a], data);
  }
}

void Biharmonic::add_linear(const spectral::Grid& grid, const double* u0, const double* w, double factor,
                            double* out) {
  for (int a = 0; a < grid.dimension(); ++a) {
    const spectral::Axis& axis = grid.axis(a);
    const double metric = grid.metric(a) * grid.metric(a);
    (condition_ == Condition::flux ? axis.neumann().second : axis.interior().second)
        .add(grid.interior(), a, w, out, factor * metric);
    if (condition_ == Condition::neumann) {
      axis.clamped().end_values.apply(grid.interior(), a, u0, work_[a].data(), metric);
      axis.end_source().add(grid.interior().with(a, 2), a, work_[a].data(), out, factor * metric);
    }
  }
}

void Biharmonic::add_data(const spectral::Grid& grid, double factor, double* out) const {
  for (int a = 0; a < grid.dimension(); ++a) {
    const spectral::Axis& axis = grid.axis(a);
    (condition_ == Condition::flux ? axis.neumann().source : axis.end_source())
        .add(grid.interior().with(a, 2), a, data_[a].data(), out, factor * grid.metric(a) * grid.metric(a));
  }
}

}  // namespace specvmm::galerkin
