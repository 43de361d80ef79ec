#include "specvmm/transport.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "equations/point_function.hpp"
#include "specvmm/errors.hpp"
#include "studies/map_refinement.hpp"
#include "studies/resolution.hpp"
#include "studies/solution_access.hpp"

namespace specvmm {
namespace studies {
namespace {

using spectral::Field;

std::vector<Bounds> box_of(const Transport& problem, const std::vector<Interval>& domain,
                           const std::string& option) {
  Problem stand_in;
  stand_in.equation = "monge-ampere";
  stand_in.domain = domain;
  stand_in.parameters = problem.parameters;
  stand_in.functions = problem.functions;
  try {
    return validate(stand_in);
  } catch (const InvalidInput& error) {
    throw InvalidInput(error.option() == "domain" ? option : error.option(), error.reason());
  }
}

Function compiled(const Transport& problem, const Density& density, const std::string& option) {
  return equations::compile_function(density.formula, option, static_cast<int>(problem.domain.size()),
                                     problem.parameters, problem.functions);
}

void describe_map(MapAnswer answer, const Mass& from, const Mass& onto, bool is_reversed,
                  TransportResult& result) {
  const bool is_tangled = answer.is_tangled();
  const auto [least, greatest] = *answer.eigenvalues;
  result.min_eigenvalue = !is_reversed ? least : is_tangled ? least : 1 / greatest;
  result.max_eigenvalue = !is_reversed ? greatest : is_tangled ? INFINITY : 1 / least;

  // No error exceeds the box. Lower corners map to each other, and there u + u* = x·y.
  const MapChange error{std::min(answer.error.direct, longest_side(onto.box())),
                        std::min(is_tangled ? INFINITY : answer.error.inverse, longest_side(from.box()))};
  double at_corner = 0;
  for (std::size_t a = 0; a < from.box().size() && is_reversed; ++a)
    at_corner += from.box()[a].lower * onto.box()[a].lower;
  const Field& field = answer.potential;
  const Solution direct =
      SolutionAccess::make(Field(field.grid(), field.values(), at_corner - field.values()[0]));
  const Solution inverse = SolutionAccess::conjugate(direct, onto.box());
  result.solution = is_reversed ? inverse : direct;
  result.inverse = is_reversed ? direct : inverse;
  result.error_estimate = is_reversed ? error.inverse : error.direct;
  result.inverse_error_estimate = is_reversed ? error.direct : error.inverse;
  result.eps = answer.viscosity;
  result.form = answer.viscosity == 0 ? Form::plain : Form::root;
  result.degree = direct.degree();
  result.cost = answer.cost;
  const double shift = std::sqrt(static_cast<double>(from.box().size())) * error.direct;
  result.cost_error_estimate =
      answer.cost_change + shift * (2 * std::sqrt(answer.cost) + shift) + 1e-15 * answer.cost;
}

/// A convex function is greatest at a corner, and least where its gradient is nearest to 0.
void find_extremes(TransportResult& result) {
  std::vector<std::vector<double>> corners;
  for (const auto& [lower, upper] : result.solution->domain()) corners.push_back({lower, upper});
  result.max_u = std::ranges::max(result.solution->sample(corners));
  std::vector<double> nearest;
  for (const auto& [lower, upper] : result.inverse->domain())
    nearest.push_back(std::clamp(0.0, lower, upper));
  std::vector<double> point = result.inverse->gradient(nearest);
  for (std::size_t a = 0; a < point.size(); ++a)
    point[a] = std::clamp(point[a], corners[a][0], corners[a][1]);
  result.min_u = (*result.solution)(point);
}

}  // namespace
}  // namespace studies

std::array<std::vector<Bounds>, 2> validate(const Transport& problem) {
  const std::vector<Bounds> source = studies::box_of(problem, problem.domain, "domain");
  if (!problem.target_domain.empty() && problem.target_domain.size() != source.size()) {
    throw InvalidInput("target-domain", fmt::format("must have {} sides, as the domain does, not {}",
                                                    source.size(), problem.target_domain.size()));
  }
  studies::compiled(problem, problem.source, "source");
  studies::compiled(problem, problem.target, "target");
  return {source, problem.target_domain.empty()
                      ? source
                      : studies::box_of(problem, problem.target_domain, "target-domain")};
}

TransportResult transport(const Transport& problem, const Settings& settings) {
  using namespace studies;
  Job job(settings);
  const auto [source_box, target_box] = validate(problem);
  check_degree(settings.degree, static_cast<int>(source_box.size()));
  const DensityLook source_look =
      look_at_density(compiled(problem, problem.source, "source"), source_box, "source");
  const DensityLook target_look =
      look_at_density(compiled(problem, problem.target, "target"), target_box, "target");
  const bool are_both_sharp =
      needs_blur(problem.source, source_look) && needs_blur(problem.target, target_look);
  const Mass source(problem.source, source_look, source_box, "source", are_both_sharp, job);
  const Mass target(problem.target, target_look, target_box, "target", are_both_sharp, job);
  TransportResult result;
  result.floor = std::max(source.floor(), target.floor());
  result.smooth = std::max(source.smooth(), target.smooth());

  // The map squeezes the features of the density that it is composed with, so the harder one stays in place.
  const bool keeps_target = target.difficulty() > 2 * source.difficulty();
  const bool is_reversed = keeps_target != problem.is_inverse;
  const Mass& from = keeps_target ? target : source;
  const Mass& onto = keeps_target ? source : target;
  auto [answer, obstacle] = refine_map(job, from, onto, is_reversed);
  if (answer) {
    describe_map(*std::move(answer), from, onto, is_reversed, result);
    find_extremes(result);
    job.conclude(obstacle, longest_side(result.inverse->domain()), "the longest side", result);
    if (!(result.min_eigenvalue > 0))
      result.message = fmt::format("The map is not one-to-one: {}.", obstacle);
  } else {
    result.message = fmt::format("No map was found: {}.", obstacle);
  }
  if (result.status != Status::converged &&
      (source.is_rough() || target.is_rough() || !(result.min_eigenvalue > 1e-3)))
    result.message += " A larger smooth or floor makes the map easier to resolve.";
  job.finish(result);
  return result;
}

}  // namespace specvmm
