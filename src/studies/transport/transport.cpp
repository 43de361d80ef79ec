#include "specvmm/transport.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include <numeric>

#include "equations/parsed_problem.hpp"
#include "geometry/box.hpp"
#include "refinement/resolution.hpp"
#include "specvmm/errors.hpp"
#include "studies/report.hpp"
#include "studies/solution_access.hpp"
#include "studies/transport/map_measures.hpp"
#include "studies/transport/map_refinement.hpp"
#include "studies/transport/map_report.hpp"
#include "studies/transport/regions.hpp"
#include "studies/weak_transport/weak_map.hpp"
#include "tuning/studies.hpp"

namespace specvmm {
namespace studies {
namespace {

equations::CompiledFunction compiled(const Transport& problem, const Density& density,
                                     const std::string& option) {
  return equations::compile_function(density.formula, option,
                                     problem.shape.empty() ? static_cast<int>(problem.domain.size()) : 2,
                                     problem.parameters, problem.functions);
}

/// Judges by the error weighted by mass.
void conclude_by_mass(solvers::Job& job, const std::string& obstacle, TransportResult& result) {
  const double largest = std::exchange(result.error_estimate, result.weighted_error_estimate);
  conclude(job, obstacle, longest_side(result.inverse->domain()), "the longest side, weighted by mass",
           result);
  result.error_estimate = largest;
  job.warn(
      "Where a density vanishes, the map is undetermined or may jump. So the tolerance applies to its error "
      "weighted by mass.");
}

/// Whether the map from the target is the one to solve for. A map squeezes the features of the density that
/// it is composed with, so between boxes the harder one stays in place.
bool starts_from_target(const Mass& source, const Mass& target, bool is_inverse) {
  if (source.region()->is_curved() || target.region()->is_curved())
    return is_inverse ? takes_curved_map(*source.region()) : !takes_curved_map(*target.region());
  return target.vanishes() || (!source.vanishes() && target.difficulty() > 2 * source.difficulty());
}

void solve_smoothly(solvers::Job& job, const Mass& source, const Mass& target, bool is_inverse,
                    TransportResult& result) {
  const bool keeps_target = starts_from_target(source, target, is_inverse);
  const bool is_reversed = keeps_target != is_inverse;
  const Mass& from = keeps_target ? target : source;
  const Mass& onto = keeps_target ? source : target;
  const MapFrame frame(from.region(), onto.region());
  if (frame.is_curved() && (onto.vanishes() || (from.vanishes() && is_reversed)))
    throw InvalidInput(
        "floor",
        "is needed: with a curved domain, only a density that is mapped onto a smooth convex one may vanish");

  auto [answer, obstacle] = refine_map(job, frame, from, onto, is_reversed);
  if (!answer) {
    result.message = fmt::format("No map was found: {}.", obstacle);
    return;
  }
  report_map(*answer, frame, from, onto, job.settings().tol, is_reversed, result);
  find_extremes(source.periodic().any(), result);
  if (from.vanishes() && is_reversed) return conclude_by_mass(job, obstacle, result);
  conclude(job, obstacle, longest_side(result.inverse->domain()), "the longest side", result);
  if (from.vanishes() || answer->least_stretch() > 0) return;
  result.status = Status::unresolved;
  result.message =
      fmt::format("The map is tangled: {}.", obstacle.empty() ? "the degree is too low" : obstacle);
}

/// Replaces the result, unless that is the better one.
void solve_weakly(solvers::Job& job, const Mass& source, const Mass& target, TransportResult& result) {
  std::optional<WeakMap> map = find_weak_map(job, source.posed(), target.posed());
  if (!map && !result.solution) result.message = fmt::format("No map was found: {}.", job.interruption());
  if (!map || map->weighted_error >= result.weighted_error_estimate) return;
  const auto [least, greatest] = eigenvalue_range(map->potential, {0, 0, 0});
  result.min_eigenvalue = std::max(least, 0.0);
  result.max_eigenvalue = greatest;
  result.solution = SolutionAccess::make(std::move(map->potential));
  // u*(y) is the greatest of x·y − u(x), which is at the image of y.
  std::vector<double> middle;
  for (const Bounds& side : target.box()) middle.push_back(std::midpoint(side.lower, side.upper));
  const Solution inverse = SolutionAccess::make(map->inverse);
  std::vector<double> image = inverse.gradient(middle);
  for (std::size_t a = 0; a < image.size(); ++a)
    image[a] = std::clamp(image[a], source.box()[a].lower, source.box()[a].upper);
  const double gap = std::inner_product(image.begin(), image.end(), middle.begin(), 0.0) -
                     (*result.solution)(image)-inverse(middle);
  result.inverse =
      SolutionAccess::make({map->inverse.mesh(), map->inverse.values(), map->inverse.offset() + gap});
  result.degree = result.solution->degree();
  result.eps = 0;
  result.form = Form::plain;
  result.error_estimate = longest_side(target.box());
  result.inverse_error_estimate = longest_side(source.box());
  result.weighted_error_estimate = map->weighted_error;
  result.cost = std::midpoint(map->cost.lower, map->cost.upper);
  result.cost_error_estimate = map->cost.upper - result.cost;
  find_extremes(source.periodic().any(), result);
  const bool meets = map->weighted_error <= job.settings().tol * result.error_estimate;
  conclude_by_mass(job, meets ? "" : "the cells are the finest for such densities", result);
}

void find_map(solvers::Job& job, const Transport& problem,
              const std::array<std::shared_ptr<const geometry::Region>, 2>& regions,
              TransportResult& result) {
  const DensityLook source_look =
      look_at_density(compiled(problem, problem.source, "source"), regions[0], "source");
  const DensityLook target_look =
      look_at_density(compiled(problem, problem.target, "target"), regions[1], "target");
  const bool are_both_sharp =
      needs_blur(problem.source, source_look) && needs_blur(problem.target, target_look);
  const std::bitset<3> periodic = periodic_axes(problem);
  const Mass source(problem.source, source_look, regions[0], periodic, "source", are_both_sharp, job);
  const Mass target(problem.target, target_look, regions[1], periodic, "target", are_both_sharp, job);
  result.floor = std::max(source.floor(), target.floor());
  result.smooth = std::max(source.smooth(), target.smooth());

  const auto is_shape = [](const Mass& mass) { return mass.vanishes() && mass.has_jumps(); };
  const bool do_both_vanish = source.vanishes() && target.vanishes();
  if (do_both_vanish && periodic.any())
    throw InvalidInput(
        "periodic",
        "both densities vanish in places, and with a periodic axis one must be positive. Give a floor.");
  const bool has_cells = periodic.none() && !regions[0]->is_curved() && !regions[1]->is_curved();
  if (!has_cells || !(is_shape(source) || is_shape(target) || do_both_vanish))
    solve_smoothly(job, source, target, problem.is_inverse, result);
  const double size = longest_side((problem.is_inverse ? source : target).box());
  // Between positive densities even a poor map is better in the maximum norm.
  const bool is_final =
      result.solution && (!job.settings().degree.empty() || !(source.vanishes() || target.vanishes()));
  if (result.status != Status::converged && !is_final && has_cells &&
      result.weighted_error_estimate > tuning::weak_map_error * size)
    problem.is_inverse ? solve_weakly(job, target, source, result)
                       : solve_weakly(job, source, target, result);
  if (result.status != Status::converged &&
      (source.is_rough() || target.is_rough() || !(result.min_eigenvalue > 1e-3)))
    result.message += " A larger smooth or floor makes the map easier to resolve.";
}

}  // namespace
}  // namespace studies

std::array<std::vector<Bounds>, 2> validate(const Transport& problem) {
  const auto regions = studies::regions_of(problem);
  studies::compiled(problem, problem.source, "source");
  studies::compiled(problem, problem.target, "target");
  return {regions[0]->bounds(), regions[1]->bounds()};
}

TransportResult transport(const Transport& problem, const Settings& settings) {
  solvers::Job job(settings);
  const auto regions = studies::regions_of(problem);
  refinement::check_degree(settings.degree, regions[0]->dimension());
  TransportResult result;
  if (!job.attempt([&] { studies::find_map(job, problem, regions, result); }))
    result.message = fmt::format("No map was found: {}.", job.interruption());
  job.finish(result);
  return result;
}

}  // namespace specvmm
