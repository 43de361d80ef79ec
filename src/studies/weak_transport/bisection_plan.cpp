#include "studies/weak_transport/bisection_plan.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace specvmm::studies {
namespace {

/// Atoms, and the parcels that they take.
struct Delivery {
  std::vector<Parcel> parcels;
  std::span<Atom> atoms;
};

/// Takes parcels of this mass off the upper end along an axis, and cuts one in two for it.
std::vector<Parcel> take_upper(std::vector<Parcel>& parcels, std::size_t axis, double mass) {
  std::ranges::sort(parcels, {}, [axis](const Parcel& parcel) { return parcel.aim[axis]; });
  std::vector<Parcel> upper;
  for (; parcels.size() > 1 && parcels.back().atom.mass < mass; parcels.pop_back()) {
    mass -= parcels.back().atom.mass;
    upper.push_back(parcels.back());
  }
  upper.push_back(parcels.back());
  upper.back().atom.mass = std::min(mass, parcels.back().atom.mass);
  parcels.back().atom.mass -= upper.back().atom.mass;
  return upper;
}

/// The axis of the atoms' greatest extent, and the middle of that.
std::pair<std::size_t, double> cut_of(std::span<const Atom> atoms, const std::vector<double>& weights) {
  std::pair<std::size_t, double> cut;
  double longest = -1;
  for (std::size_t a = 0; a < weights.size(); ++a) {
    const auto [low, high] = std::ranges::minmax(atoms, {}, [a](const Atom& atom) { return atom.point[a]; });
    const double length = (high.point[a] - low.point[a]) * std::sqrt(weights[a]);
    if (length <= longest) continue;
    longest = length;
    cut = {a, (low.point[a] + high.point[a]) / 2};
  }
  return cut;
}

}  // namespace

Plan bisection_plan(std::vector<Parcel> parcels, std::vector<Atom> atoms, const std::vector<double>& weights,
                    const std::vector<double>& sides) {
  Plan plan;
  std::vector<Delivery> open;
  open.push_back({std::move(parcels), atoms});
  while (!open.empty()) {
    Delivery delivery = std::move(open.back());
    open.pop_back();
    if (delivery.atoms.size() == 1) {
      const spectral::Point& end = delivery.atoms[0].point;
      for (const Parcel& parcel : delivery.parcels) {
        double square = 0;
        for (std::size_t a = 0; a < weights.size(); ++a) {
          plan.product += parcel.atom.mass * weights[a] * parcel.atom.point[a] * end[a];
          square += std::pow(sides[a] * (parcel.aim[a] - end[a]), 2);
        }
        plan.miss += parcel.atom.mass * std::sqrt(square);
      }
      continue;
    }
    const std::pair<std::size_t, double> cut = cut_of(delivery.atoms, weights);
    const auto is_below = [&](const Atom& atom) { return atom.point[cut.first] < cut.second; };
    const std::span<Atom> upper(std::partition(delivery.atoms.begin(), delivery.atoms.end(), is_below),
                                delivery.atoms.end());
    double mass = 0;
    for (const Atom& atom : upper) mass += atom.mass;
    open.push_back({take_upper(delivery.parcels, cut.first, mass), upper});
    open.push_back({std::move(delivery.parcels), delivery.atoms.first(delivery.atoms.size() - upper.size())});
  }
  return plan;
}

}  // namespace specvmm::studies
