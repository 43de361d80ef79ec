#include "galerkin/obstacles.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include "data/region_function.hpp"
#include "galerkin/preconditioners/constant.hpp"
#include "galerkin/preconditioners/weighted.hpp"
#include "spectral/tabulate.hpp"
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
  has_switched_ = false;
  std::array<std::vector<double>, 3> stiffness;
  for (int a = 0; a < mesh.dimension(); ++a) stiffness[a] = stiffness_of(mesh, a);
  spectral::for_each_node(mesh.active(), [&](std::size_t i, std::array<int, 3> index) {
    double kappa = shift;
    double laplacian = 0;
    for (int a = 0; a < mesh.dimension(); ++a) {
      const Vector& own = coefficients[formula::hessian_slot(a, a)];
      kappa += std::fmax(own[i], op.diffusion[a]) * stiffness[a][index[a]];
      laplacian += stiffness[a][index[a]];
    }
    kappa += viscosity * laplacian * laplacian;
    const bool was_held = std::exchange(pins_[i], 0) > 0;
    for (const int side : {0, 1}) {
      const double push = data_[side] ? kappa * (bounds_[side][i] - x[i]) : NAN;
      if (!(side == 0 ? push > residual[i] : push < residual[i])) continue;
      residual[i] = push;
      pins_[i] = kappa;
    }
    has_switched_ |= was_held != (pins_[i] > 0);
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

std::vector<data::Feature> Obstacles::peaks(int side, const geometry::Field& solution, ConstSpan x,
                                            const formula::Parameters& parameters) const {
  const Mesh& mesh = solution.mesh();
  const spectral::Shape& shape = mesh.active();
  const double sign = side == 0 ? 1 : -1;
  const auto gap = [&](std::size_t i) { return pins_[i] > 0 ? 0 : sign * (bounds_[side][i] - x[i]); };
  // Beside a node that is higher than its neighbours, the gap can rise about as far as it falls to them.
  std::vector<std::pair<double, std::array<int, 3>>> suspects;
  spectral::for_each_node(shape, [&](std::size_t i, std::array<int, 3> index) {
    double reach = gap(i);
    std::size_t stride = shape.size();
    for (int a = 0; a < mesh.dimension(); ++a) {
      stride /= shape.extent[a];
      const auto [low, high] = std::minmax(
          {gap(index[a] > 0 ? i - stride : i), gap(index[a] + 1 < shape.extent[a] ? i + stride : i)});
      if (high > gap(i)) return;
      reach += gap(i) - low;
    }
    if (reach > 0 && gap(i) <= 0) suspects.emplace_back(reach, index);
  });
  std::ranges::sort(suspects, std::greater<>());
  suspects.resize(std::min(suspects.size(), tuning::obstacle_peaks));
  const data::RegionFunction obstacle(data_[side]->formula(), parameters, mesh.region());
  const auto through = [&](const spectral::Coordinates& positions) {
    Vector values = obstacle.sample(positions);
    combine(sign, values, -sign, solution.at_positions(positions), values);
    return values;
  };
  std::vector<data::Feature> found;
  for (const auto& [reach, index] : suspects) {
    spectral::Coordinates near;
    for (int a = 0; a < mesh.dimension(); ++a) {
      const std::vector<double>& s = mesh.axis(a).positions();
      const int i = index[a] + mesh.axis(a).active_nodes().first;
      near.push_back(
          spectral::evenly_spaced({s[std::max(i - 1, 0)], s[std::min(i + 1, mesh.axis(a).degree())]}, 9));
    }
    spectral::Point where{};
    const double height =
        spectral::zoom_to_maximum(through, near, through(near), 8, 1e-3 * solution.range(), &where);
    if (!(height > 0)) continue;
    data::Feature& peak = found.emplace_back(data::feature_at(mesh.region(), where));
    // Beside a node in contact it is no hidden feature, and the usual degrees will close in on it.
    bool is_held = false;
    spectral::Slice around;
    for (int a = 0; a < mesh.dimension(); ++a) {
      around.first[a] = std::max(index[a] - tuning::contact_reach, 0);
      around.shape.extent[a] =
          std::min(index[a] + tuning::contact_reach + 1, shape.extent[a]) - around.first[a];
    }
    spectral::for_each_index(around, shape, [&](std::size_t, std::size_t j) { is_held |= pins_[j] > 0; });
    peak.values = {obstacle(where), obstacle(where)};
    for (int a = 0; a < mesh.dimension(); ++a) {
      peak.width[a] = is_held ? INFINITY
                              : (near[a].back() - near[a].front()) * peak.stretch[a] *
                                    std::min(0.9, std::sqrt(height / reach));
    }
  }
  return found;
}

data::Unseen Obstacles::unseen(const geometry::Field& solution, ConstSpan x,
                               const formula::Parameters& parameters) const {
  data::Unseen worst;
  for (const int side : {0, 1}) {
    if (!data_[side]) continue;
    const std::vector<data::Feature> near_misses = peaks(side, solution, x, parameters);
    std::vector<const data::Feature*> features = data_[side]->features(solution.region(), parameters);
    std::erase_if(features,
                  [&](const data::Feature* feature) { return resolves(solution.mesh(), *feature); });
    for (const data::Feature& peak : near_misses) features.push_back(&peak);
    for (const data::Feature* feature : features) {
      const double u =
          solution.at({feature->point.begin(), feature->point.begin() + solution.mesh().dimension()});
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
