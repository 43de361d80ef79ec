#include "galerkin/obstacles.hpp"

#include <algorithm>
#include <cmath>
#include "galerkin/preconditioners/constant.hpp"
#include "galerkin/preconditioners/weighted.hpp"
#include "tuning/refinement.hpp"

namespace specvmm::galerkin {

void Obstacles::load(const Mesh& mesh, const formula::Parameters& parameters, const Lifting& lifting) {
  for (const int side : {0, 1}) {
    if (!data_[side]) continue;
    bounds_[side] = data_[side]->on(mesh, parameters).values;
    for (std::size_t i = 0; i < pins_.size(); ++i)
      bounds_[side][i] -= lifting.range > 0 ? lifting.jet[formula::value_slot][i] : lifting.offset;
  }
}

void Obstacles::constrain(const Mesh& mesh, const JetArrays& coefficients, double viscosity, double shift,
                          ConstSpan x, Span residual) {
  const ConstantOperator op = typical_operator(mesh, coefficients, viscosity, 0);
  std::array<std::vector<double>, 3> stiffness;
  for (int a = 0; a < mesh.dimension(); ++a) stiffness[a] = stiffness_of(mesh, a);
  spectral::for_each_node(mesh.interior(), [&](std::size_t i, std::array<int, 3> index) {
    double kappa = shift;
    double laplacian = 0;
    for (int a = 0; a < mesh.dimension(); ++a) {
      const Vector& own = coefficients[formula::hessian_slot(a, a)];
      kappa += std::fmax(own[i], op.diffusion[a]) * stiffness[a][index[a]];
      laplacian += stiffness[a][index[a]];
    }
    kappa += viscosity * laplacian * laplacian;
    pins_[i] = 0;
    for (const int side : {0, 1}) {
      const double push = data_[side] ? kappa * (bounds_[side][i] - x[i]) : NAN;
      if (!(side == 0 ? push > residual[i] : push < residual[i])) continue;
      residual[i] = push;
      pins_[i] = kappa;
    }
  });
}

void Obstacles::replace_rows(ConstSpan in, Span out) const {
  for (std::size_t i = 0; i < pins_.size(); ++i) out[i] = pins_[i] > 0 ? -pins_[i] * in[i] : out[i];
}

void Obstacles::clamp(Span x) const {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (data_[0]) x[i] = std::max(x[i], bounds_[0][i]);
    if (data_[1]) x[i] = std::min(x[i], bounds_[1][i]);
  }
}

data::Unseen Obstacles::unseen(const geometry::Field& solution, const formula::Parameters& parameters) const {
  data::Unseen worst;
  for (const int side : {0, 1}) {
    if (!data_[side]) continue;
    for (const data::Feature* feature : data_[side]->features(solution.region(), parameters)) {
      if (resolves(solution.mesh(), *feature)) continue;
      std::vector<double> point;
      for (int a = 0; a < solution.mesh().dimension(); ++a) point.push_back(feature->centre(a));
      const double u = solution.at(point);
      const double reach =
          tuning::sampling_margin * (side == 0 ? feature->values.upper - u : u - feature->values.lower);
      if (reach <= worst.error) continue;
      worst = {};
      worst.add(reach, *feature, solution.region());
    }
  }
  return worst;
}

}  // namespace specvmm::galerkin
