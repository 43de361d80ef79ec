/// What an EllipticSystem misses between its nodes.
#include <algorithm>
#include <cmath>
#include "formula/symmetric.hpp"
#include "galerkin/elliptic_system.hpp"
#include "geometry/box.hpp"
#include "tuning/refinement.hpp"

namespace specvmm::galerkin {

using formula::slot_count;

namespace {

/// Waves of the boundary that the angles miss move u by about their height times its slope. The tail shows
/// that too, unless they look alike at all nodes.
data::Unseen unseen_boundary(const Field& solution) {
  const geometry::Region& region = solution.region();
  const double detail = region.detail_beyond(solution.mesh().axis(1).degree());
  data::Unseen unseen{tuning::feature_margin * detail * solution.range()};
  if (detail >
      std::max(tuning::hidden_detail * solution.tails()[1].size(), 2 * region.detail_beyond(1 << 20))) {
    unseen.degree[1] = region.angles_for(detail / 2);
    unseen.feature = "the boundary";
  }
  return unseen;
}

}  // namespace

// F is taken at the nearest node, with the coefficient at the feature's least and greatest value.
HiddenLoad EllipticSystem::load_of(const data::Feature& feature, std::size_t coefficient,
                                   const formula::Jet& jet, const JetArrays& linear) {
  std::size_t node = 0;
  for (int a = 0; a < mesh_.dimension(); ++a) {
    node = node * mesh_.active().extent[a] + mesh_.axis(a).active_node_at(feature.position[a]);
  }
  std::array<double, slot_count> there{};
  std::array<double, slot_count> slopes{};
  std::vector<const double*> coefficients;
  for (const data::NodalValues& values : coefficients_) coefficients.push_back(&values.values[node]);
  std::vector<double> unused(divergences_ ? divergences_->values.size() : 0);
  std::vector<double*> by_divergence;
  for (std::size_t k = 0; k < unused.size(); ++k) {
    coefficients.push_back(&divergences_->values[k][node]);
    by_divergence.push_back(&unused[k]);
  }
  equations::Batch batch{1, {}, coefficients, {}, by_divergence};
  formula::JetOutput out{};
  for (int slot = 0; slot < slot_count; ++slot) {
    if (!slots_[slot]) continue;
    there[slot] = jet[slot][node] + (lifting_.range > 0 ? lifting_.jet[slot][node]
                                     : slot == 0        ? lifting_.offset
                                                        : 0);
    if (!sides_.curvature(slot).empty()) there[slot] += sides_.curvature(slot)[node];
    batch.jet[slot] = &there[slot];
    out[slot] = &slopes[slot];
  }
  std::array<double, 2> values{};
  double diffusion = INFINITY;
  for (const int end : {0, 1}) {
    coefficients[coefficient] = end == 0 ? &feature.values.lower : &feature.values.upper;
    equation_.evaluate(batch, &values[end], out);
    std::array<double, 6> matrix{};
    for (int k = 0, slot = formula::hessian_slot(0, 0); k < 6; ++k, ++slot) {
      if (divergences_ && !linear[slot].empty()) slopes[slot] = linear[slot][node];
      matrix[k] = std::copysign(k < 3 ? 1 : 0.5, state_.viscosity) * slopes[slot];
    }
    diffusion = std::min(diffusion, formula::eigenvalues(mesh_.dimension(), matrix)[0]);
  }
  const double size = std::abs(values[1] - values[0]);
  return {&feature, std::isnan(size) ? INFINITY : size, std::max(diffusion, 0.0)};
}

data::Unseen EllipticSystem::unseen(const Field& solution) {
  const geometry::Region& region = mesh_.region();
  const formula::Parameters& parameters = state_.parameters;
  const auto unresolved = [&](const data::Datum& datum) {
    std::vector<const data::Feature*> features = datum.features(region, parameters);
    std::erase_if(features, [&](const data::Feature* feature) { return resolves(mesh_, *feature); });
    return features;
  };
  data::Unseen unseen = sides_.unseen(mesh_, parameters);
  if (mesh_.is_curved()) unseen.add(unseen_boundary(solution));
  for (const data::Datum& g : data_.g) {
    const std::vector<const data::Feature*> narrow = unresolved(g);
    if (!g.is_rough() && narrow.empty()) continue;
    const double misfit = tuning::sampling_margin * g.misfit(solution, parameters);
    const auto height = [](const data::Feature* feature) {
      return feature->values.upper - feature->values.lower;
    };
    const data::Feature* highest = narrow.empty() ? nullptr : std::ranges::max(narrow, {}, height);
    highest != nullptr&& height(highest) > misfit / 4 ? unseen.add(misfit, *highest, region)
                                                      : unseen.add({misfit});
  }
  // The condition is on a derivative of u of this order, and acts over any length up to the domain's.
  const int order = condition_ == Condition::neumann ? 1 : condition_ == Condition::flux ? 3 : 2;
  for (const data::Feature* feature : state_.viscosity != 0 && bc_value_ != nullptr
                                          ? unresolved(*bc_value_)
                                          : std::vector<const data::Feature*>()) {
    double area = 1;
    for (int a = 0; a < mesh_.dimension(); ++a) area *= feature->sides[a] > 0 ? feature->sides[a] : 1;
    const int power = order + 1 - mesh_.dimension();
    unseen.add(tuning::feature_margin * (feature->values.upper - feature->values.lower) * area *
                   std::pow(power < 0 ? std::sqrt(area) : region.shortest(), power),
               *feature, region);
  }
  if (obstacles_) unseen.add(obstacles_->unseen(solution, unknowns(solution), parameters));
  for (std::size_t k = 0; k < data_.flux_coefficients.size(); ++k) {
    data::Unseen worst;
    for (const data::Feature* feature : unresolved(data_.flux_coefficients[k])) {
      const double effect =
          tuning::feature_margin * divergences_->effect_of(*feature, k, solution, parameters);
      if (effect > worst.error) (worst = {}).add(effect, *feature, region);
    }
    unseen.add(worst);
  }
  std::vector<HiddenLoad> loads;
  for (std::size_t k = 0; k < coefficients_.size(); ++k) {
    const std::vector<const data::Feature*> narrow = unresolved(data_.coefficients[k]);
    if (narrow.empty()) continue;
    const JetArrays& linear = linearisation();
    const Vector x = unknowns(solution);
    const formula::Jet jet = jets_.compute(mesh_, x.data());
    for (const data::Feature* feature : narrow) {
      if (const HiddenLoad load = load_of(*feature, k, jet, linear); load.size > 0) loads.push_back(load);
    }
  }
  unseen.add(
      effect_of(loads, mesh_, state_.viscosity, parameters.contains("t") ? parameters.at("t") : INFINITY));
  return unseen;
}

}  // namespace specvmm::galerkin
