#include "specvmm/transport.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "equations/parsed_problem.hpp"
#include "geometry/box.hpp"
#include "refinement/resolution.hpp"
#include "specvmm/errors.hpp"
#include "studies/report.hpp"
#include "studies/solution_access.hpp"
#include "studies/transport/map_measures.hpp"
#include "studies/transport/map_refinement.hpp"

namespace specvmm {
namespace studies {
namespace {

std::vector<Bounds> box_of(const Transport& problem, const std::vector<Interval>& domain,
                           const std::string& option) {
  if (domain.size() == 1) throw InvalidInput(option, "a transport needs 2 or 3 intervals, as in 0:1,0:1");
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

equations::CompiledFunction compiled(const Transport& problem, const Density& density,
                                     const std::string& option) {
  return equations::compile_function(density.formula, option, static_cast<int>(problem.domain.size()),
                                     problem.parameters, problem.functions);
}

void report_stretch(MapAnswer& answer, const TwinBoxes& boxes, bool is_reversed, TransportResult& result) {
  const bool is_tangled = answer.least_stretch() <= 0;
  const std::vector<double>& stretch = boxes.stretch();
  const geometry::Field& field = answer.displacement;
  auto [least, greatest] =
      std::ranges::min(stretch) == std::ranges::max(stretch)
          ? std::pair(stretch[0] * answer.eigenvalues->first, stretch[0] * answer.eigenvalues->second)
          : eigenvalue_range({{field.resolution(), geometry::make_box(boxes.from())}, field.values()},
                             stretch);
  if (answer.least_stretch() == 0) least = 0;
  result.min_eigenvalue = is_reversed && !is_tangled ? 1 / greatest : least;
  result.max_eigenvalue = !is_reversed ? greatest : is_tangled ? INFINITY : 1 / least;
}

void report_map(MapAnswer& answer, const TwinBoxes& boxes, bool is_reversed, TransportResult& result) {
  // Lower corners map to each other, and there u + u* = x·y.
  double at_corner = 0;
  for (std::size_t a = 0; a < boxes.from().size() && is_reversed; ++a)
    at_corner += boxes.from()[a].lower * boxes.onto()[a].lower;
  const geometry::Field field = boxes.potential(answer.displacement);
  result.solution = SolutionAccess::make({field.mesh(), field.values(), at_corner - field.values()[0]});
  result.inverse = SolutionAccess::conjugate(*result.solution, boxes.onto());
  result.degree = result.solution->degree();
  result.eps = answer.viscosity;
  result.form = answer.viscosity == 0 ? Form::plain : Form::root;

  // No error exceeds the box.
  const auto error = [&](bool for_inverse) {
    return answer.error + boxes.rounding(answer.displacement.mesh(), for_inverse);
  };
  result.error_estimate = std::min(error(false) * boxes.onto_scale(), longest_side(boxes.onto()));
  result.inverse_error_estimate = std::min(
      answer.least_stretch() > 0 ? error(true) * boxes.from_scale() / answer.least_stretch() : INFINITY,
      longest_side(boxes.from()));
  result.cost = answer.cost;
  const double shift = std::sqrt(static_cast<double>(boxes.from().size())) * result.error_estimate;
  result.cost_error_estimate =
      answer.cost_change + shift * (2 * std::sqrt(answer.cost) + shift) + 1e-15 * answer.cost;
  if (!is_reversed) return;
  std::swap(result.solution, result.inverse);
  std::swap(result.error_estimate, result.inverse_error_estimate);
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

void find_map(solvers::Job& job, const Transport& problem, const std::vector<Bounds>& source_box,
              const std::vector<Bounds>& target_box, TransportResult& result) {
  const DensityLook source_look =
      look_at_density(compiled(problem, problem.source, "source"), source_box, "source");
  const DensityLook target_look =
      look_at_density(compiled(problem, problem.target, "target"), target_box, "target");
  const bool are_both_sharp =
      needs_blur(problem.source, source_look) && needs_blur(problem.target, target_look);
  const Mass source(problem.source, source_look, source_box, "source", are_both_sharp, job);
  const Mass target(problem.target, target_look, target_box, "target", are_both_sharp, job);
  result.floor = std::max(source.floor(), target.floor());
  result.smooth = std::max(source.smooth(), target.smooth());

  // The map squeezes the features of the density that it is composed with, so the harder one stays in place.
  const bool keeps_target = target.difficulty() > 2 * source.difficulty();
  const bool is_reversed = keeps_target != problem.is_inverse;
  const Mass& from = keeps_target ? target : source;
  const Mass& onto = keeps_target ? source : target;
  const TwinBoxes boxes(from.box(), onto.box());
  auto [answer, obstacle] = refine_map(job, boxes, from, onto, is_reversed);
  if (answer) {
    report_map(*answer, boxes, is_reversed, result);
    report_stretch(*answer, boxes, is_reversed, result);
    find_extremes(result);
    conclude(job, obstacle, longest_side(result.inverse->domain()), "the longest side", result);
    if (answer->least_stretch() <= 0) {
      result.status = Status::unresolved;
      result.message =
          answer->least_stretch() == 0
              ? "The map is singular where a density vanishes."
              : fmt::format("The map is tangled: {}.", obstacle.empty() ? "the degree is too low" : obstacle);
    }
  } else {
    result.message = fmt::format("No map was found: {}.", obstacle);
  }
  if (result.status != Status::converged &&
      (source.is_rough() || target.is_rough() || !(result.min_eigenvalue > 1e-3)))
    result.message += " A larger smooth or floor makes the map easier to resolve.";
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
  solvers::Job job(settings);
  const auto boxes = validate(problem);
  refinement::check_degree(settings.degree, static_cast<int>(boxes[0].size()));
  TransportResult result;
  if (!job.attempt([&] { studies::find_map(job, problem, boxes[0], boxes[1], result); }))
    result.message = fmt::format("No map was found: {}.", job.interruption());
  job.finish(result);
  return result;
}

}  // namespace specvmm
