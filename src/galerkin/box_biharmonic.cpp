#include "galerkin/biharmonic.hpp"

#include <algorithm>
#include "galerkin/preconditioners/fast_diagonalisation.hpp"

namespace specvmm::galerkin {

namespace {

/// Each axis's spaces have the conditions at its ends.
class BoxBiharmonic final : public Biharmonic {
 public:
  explicit BoxBiharmonic(Condition condition) : condition_(condition) {}
  void set_data(const Mesh& mesh, const data::Datum* bc_value, const formula::Parameters& parameters,
                const Lifting& lifting) override;
  void add_linear(const Mesh& mesh, const double* u0, const double* w, double factor, double* out) override;
  void add_data(const Mesh& mesh, double factor, double* out) const override;

 private:
  Condition condition_;
  /// For each axis, on the two faces across it.
  std::array<Vector, 3> data_, work_;
};

void BoxBiharmonic::set_data(const Mesh& mesh, const data::Datum* bc_value,
                             const formula::Parameters& parameters, const Lifting& lifting) {
  Vector full;
  if (bc_value != nullptr && bc_value->formula().uses_position()) {
    full.resize(mesh.full().size());
    bc_value->fill(mesh, parameters, full);
  }
  for (int a = 0; a < mesh.dimension(); ++a) {
    Vector& data = data_[a];
    if (full.empty()) {
      data.assign(mesh.active().with(a, 2).size(),
                  bc_value != nullptr ? bc_value->formula().value(parameters) : 0);
    } else {
      data = mesh.faces(a, full.data());
    }
    scale_ends(mesh, a, data, [&](int end) {
      return is_open(mesh.axis(a).spec().ends[end]) ? 0
             : condition_ == Condition::flux        ? 1 / mesh.metric(a)
             : condition_ == Condition::neumann     ? mesh.axis(a).penalty(end) * mesh.metric(a)
                                                    : 1;
    });
    work_[a].resize(data.size());
    if (!lifting.faces[a].empty()) combine(1, data, 1, lifting.faces[a], data);
  }
}

void BoxBiharmonic::add_linear(const Mesh& mesh, const double* u0, const double* w, double factor,
                               double* out) {
  for (int a = 0; a < mesh.dimension(); ++a) {
    const spectral::Axis& axis = mesh.axis(a);
    const double metric = mesh.metric(a) * mesh.metric(a);
    const spectral::AxisSpace& space = space_of_laplacian(axis, condition_);
    space.derivatives().second.add(mesh.active(), a, w, out, factor * metric);
    if (bends(axis, condition_)) {
      axis.space()
          .bending(condition_ == Condition::neumann)
          .apply(mesh.active(), a, u0, work_[a].data(), metric);
      space.source().add(mesh.active().with(a, 2), a, work_[a].data(), out, factor * metric);
    }
  }
}

void BoxBiharmonic::add_data(const Mesh& mesh, double factor, double* out) const {
  for (int a = 0; a < mesh.dimension(); ++a) {
    if (max_abs(data_[a]) == 0) continue;
    space_of_laplacian(mesh.axis(a), condition_)
        .source()
        .add(mesh.active().with(a, 2), a, data_[a].data(), out, factor * mesh.metric(a) * mesh.metric(a));
  }
}

}  // namespace

std::unique_ptr<Biharmonic> box_biharmonic(Condition condition) {
  return std::make_unique<BoxBiharmonic>(condition);
}

}  // namespace specvmm::galerkin
