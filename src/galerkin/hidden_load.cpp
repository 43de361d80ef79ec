#include "galerkin/hidden_load.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include "tuning/refinement.hpp"

namespace specvmm::galerkin {
namespace {

double depth_of(const data::Feature& feature, const geometry::Region& region) {
  double depth = INFINITY;
  for (int a = 0; a < region.dimension(); ++a) {
    const auto [lower, upper] = region.bounds()[a];
    depth = std::min({depth, feature.centre(a) - lower, upper - feature.centre(a)});
  }
  return depth;
}

double potential(const HiddenLoad& load, const data::Feature& at, const geometry::Region& region,
                 double viscosity) {
  const data::Feature& from = *load.feature;
  double mass = load.size;
  double squared = 0;
  double longest = 0;
  for (int a = 0; a < region.dimension(); ++a) {
    mass *= from.side(a);
    squared += std::pow(from.centre(a) - at.centre(a), 2);
    longest = std::max(longest, from.side(a));
  }
  squared = std::max(squared, longest * longest / 16);
  const double image = 4 * depth_of(from, region) * depth_of(at, region);
  const double green = (region.dimension() == 2 ? std::log1p(image / squared)
                                                : 1 / std::sqrt(squared) - 1 / std::sqrt(squared + image)) /
                       (4 * std::numbers::pi);
  const double plate = std::pow(region.shortest(), 4 - region.dimension()) / (8 * std::numbers::pi);
  return mass * std::fmin(green / load.diffusion, plate / std::abs(viscosity));
}

}  // namespace

data::Unseen effect_of(const std::vector<HiddenLoad>& loads, const geometry::Region& region, double viscosity,
                       double duration) {
  if (loads.empty()) return {};
  const auto own = [&](const HiddenLoad& load) { return potential(load, *load.feature, region, viscosity); };
  const auto total = [&](const HiddenLoad& at) {
    double sum = 0;
    for (const HiddenLoad& load : loads) sum += potential(load, *at.feature, region, viscosity);
    return sum;
  };
  const HiddenLoad& heaviest = *std::ranges::max_element(loads, {}, own);
  double effect = total(heaviest);
  for (std::size_t i = 0; i < loads.size(); i += 1 + loads.size() / 16)
    effect = std::max(effect, total(loads[i]));
  data::Unseen unseen;
  unseen.add(tuning::feature_margin *
                 std::min(effect, duration * std::ranges::max(loads, {}, &HiddenLoad::size).size),
             *heaviest.feature, region);
  return unseen;
}

}  // namespace specvmm::galerkin
