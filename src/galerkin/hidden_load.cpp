#include "galerkin/hidden_load.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include "tuning/refinement.hpp"

namespace specvmm::galerkin {
namespace {

/// From the nearest side with given values.
double depth_of(const data::Feature& feature, const geometry::Mesh& mesh) {
  const geometry::Region& region = mesh.region();
  double depth = region.longest();
  for (int a = 0; a < region.dimension(); ++a) {
    const spectral::AxisSpec& axis = mesh.axis(a).spec();
    const double unit = std::max(feature.stretch[a], region.length(a) / 2);
    for (const int end : {0, 1}) {
      if (!is_open(axis.ends[end])) depth = std::min(depth, unit * (1 - (2 * end - 1) * feature.position[a]));
    }
  }
  return depth;
}

double potential(const HiddenLoad& load, const data::Feature& at, const geometry::Mesh& mesh,
                 double viscosity) {
  const geometry::Region& region = mesh.region();
  const data::Feature& from = *load.feature;
  double mass = load.size;
  double squared = 0;
  double longest = 0;
  for (int a = 0; a < region.dimension(); ++a) {
    mass *= from.sides[a];
    squared += std::pow(from.point[a] - at.point[a], 2);
    longest = std::max(longest, from.sides[a]);
  }
  squared = std::max(squared, longest * longest / 16);
  const double image = 4 * depth_of(from, mesh) * depth_of(at, mesh);
  const double green =
      std::array{2 * std::numbers::pi * (std::sqrt(squared + image) - std::sqrt(squared)),
                 std::log1p(image / squared),
                 1 / std::sqrt(squared) - 1 / std::sqrt(squared + image)}[region.dimension() - 1] /
      (4 * std::numbers::pi);
  const double plate = std::pow(region.shortest(), 4 - region.dimension()) / (8 * std::numbers::pi);
  // Each open axis can double it, and a load that cannot leave sideways builds up along the longest.
  double copies = 1;
  double volume = 1;
  for (int a = 0; a < region.dimension(); ++a) {
    copies *= mesh.axis(a).spec().ends == spectral::dirichlet || is_round(region.role(a)) ? 1 : 2;
    volume *= region.length(a);
  }
  if (copies > 1) return mass * (copies * green + image / 4 / volume) / load.diffusion;
  return mass * std::fmin(green / load.diffusion, plate / std::abs(viscosity));
}

}  // namespace

data::Unseen effect_of(const std::vector<HiddenLoad>& loads, const geometry::Mesh& mesh, double viscosity,
                       double duration) {
  if (loads.empty()) return {};
  const auto own = [&](const HiddenLoad& load) { return potential(load, *load.feature, mesh, viscosity); };
  const auto total = [&](const HiddenLoad& at) {
    double sum = 0;
    for (const HiddenLoad& load : loads) sum += potential(load, *at.feature, mesh, viscosity);
    return sum;
  };
  const HiddenLoad& heaviest = *std::ranges::max_element(loads, {}, own);
  double effect = total(heaviest);
  for (std::size_t i = 0; i < loads.size(); i += 1 + loads.size() / 16)
    effect = std::max(effect, total(loads[i]));
  data::Unseen unseen;
  unseen.add(tuning::feature_margin *
                 std::min(effect, duration * std::ranges::max(loads, {}, &HiddenLoad::size).size),
             *heaviest.feature, mesh.region());
  return unseen;
}

}  // namespace specvmm::galerkin
