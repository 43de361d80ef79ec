#include "studies/evolve/run.hpp"

#include <cmath>
#include "data/projection.hpp"
#include "data/region_function.hpp"
#include "tuning/refinement.hpp"

namespace specvmm::studies {

void Growth::find_gains() {
  gains.resize(times.size());
  double exponent = 0;
  for (std::size_t k = times.size(); k-- > 0;) {
    exponent = std::clamp(exponent + rates[k] * (times[k] - (k > 0 ? times[k - 1] : 0)), 0.0, 600.0);
    gains[k] = std::exp(exponent);
  }
}

refinement::Maps maps_for(const Study& study) {
  const equations::Model& model = study.model();
  return study.target().viscosity == 0 && model.flux() == nullptr && model.diffusivity() == nullptr
             ? refinement::Maps::graded
             : refinement::Maps::sine;
}

Resolution first_resolution(const Course& course) {
  Resolution resolution = course.study.coarsest(Form::plain, course.initial.least_degree());
  if (maps_for(course.study) != refinement::Maps::graded || !course.initial.is_rough()) return resolution;
  const data::RegionFunction initial(course.initial.formula(), course.study.model().parameters(),
                                     course.study.region());
  for (std::size_t a = 0; a < resolution.size(); ++a) {
    for (const int end : {0, 1}) {
      const auto slope = [&](double depth) {
        std::array<spectral::Point, 2> places{{{0.13, -0.21, 0.17}, {0.13, -0.21, 0.17}}};
        places[0][a] = 2 * end - 1;
        places[1][a] = places[0][a] * (1 - depth);
        return std::abs(initial(places[1]) - initial(places[0])) / depth;
      };
      if (!is_open(resolution[a].ends[end]) && slope(1e-8) > 1.5 * slope(1e-4) + 1e-3 * slope(0.5))
        resolution[a].map.power[end] = tuning::highest_power;
    }
    if (!resolution[a].has_side(0)) resolution[a].map.power.fill(std::ranges::max(resolution[a].map.power));
  }
  return resolution;
}

double Run::scale() const {
  double largest = 1e-2 * peak;
  for (const Field& field : fields) largest = std::max(largest, field.range());
  return largest;
}

HistoryRow history_row(const Field& field, double t, double rate, const Evolution& evolution) {
  const auto [low, high] = std::ranges::minmax(field.values());
  HistoryRow row{t, low + field.offset(), high + field.offset(), geometry::l2_norm(field), rate, {}};
  for (const std::vector<double>& probe : evolution.probes) row.probes.push_back(field.at(probe));
  return row;
}

data::Unseen unseen_in_initial(const Course& course, galerkin::Discretisation& system) {
  const geometry::Mesh& mesh = system.mesh();
  const std::vector<const data::Feature*> features =
      course.initial.features(mesh.region(), course.study.model().parameters());
  if (features.empty()) return {};
  double diffusion = INFINITY;
  for (int a = 0; a < mesh.dimension(); ++a)
    diffusion = std::min(diffusion, std::ranges::min(system.linearisation()[formula::hessian_slot(a, a)]));
  const double spread =
      std::min(std::sqrt(4 * std::max(diffusion, 0.0) * course.stops.front()), mesh.region().shortest());
  data::Unseen unseen;
  double highest = 0;
  for (const data::Feature* feature : features) {
    data::Feature seen = *feature;
    double height = seen.values.upper - seen.values.lower;
    for (int a = 0; a < mesh.dimension(); ++a) {
      seen.width[a] =
          std::min(seen.width[a] + spread,
                   data::projected_width(seen.width[a], mesh.region().length(a), mesh.dimension()));
      height *= std::min(1.0, seen.sides[a] / spread);
    }
    if (resolves(mesh, seen)) continue;
    unseen.add(tuning::feature_margin * height, seen, mesh.region());
    highest = std::max(highest, seen.values.upper - seen.values.lower);
  }
  unseen.error = std::min(unseen.error, tuning::feature_margin * highest);
  return unseen;
}

}  // namespace specvmm::studies
