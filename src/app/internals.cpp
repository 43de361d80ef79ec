#include "app/internals.hpp"

#include <algorithm>

#include "equations/family.hpp"
#include "equations/model.hpp"
#include "equations/point_function.hpp"
#include "formula/scope.hpp"
#include "spectral/axis_operator.hpp"
#include "geometry/box.hpp"
#include "geometry/conjugate.hpp"
#include "geometry/scattered.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::app {
namespace {

/// The distinct coordinates of some points along each axis, in rising order.
io::Grid axes_of(const io::Grid& points, std::size_t first, std::size_t last) {
  io::Grid axes;
  for (const std::vector<double>& all : points) {
    std::vector<double>& axis = axes.emplace_back(all.data() + first, all.data() + last);
    std::ranges::sort(axis);
    axis.erase(std::unique(axis.begin(), axis.end()), axis.end());
  }
  return axes;
}

/// The solver asks for parts of tensor grids, which cost far less together than point by point. Scattered
/// points are split until the grid through them is not much larger than they are.
void evaluate_on_grids(const Solution& solution, const io::Grid& points, std::size_t first, std::size_t last,
                       double* values) {
  constexpr std::size_t most_waste = 16;
  const io::Grid axes = axes_of(points, first, last);
  if (io::point_count(axes) > most_waste * (last - first)) {
    const std::size_t middle = first + (last - first) / 2;
    evaluate_on_grids(solution, points, first, middle, values);
    return evaluate_on_grids(solution, points, middle, last, values);
  }
  const std::vector<double> sampled = solution.sample(axes);
  for (std::size_t i = first; i < last; ++i) {
    std::size_t at = 0;
    for (std::size_t a = 0; a < axes.size(); ++a)
      at = at * axes[a].size() + (std::ranges::lower_bound(axes[a], points[a][i]) - axes[a].begin());
    values[i] = sampled[at];
  }
}

}  // namespace

std::string kernel_name() { return std::string(spectral::kernel_name()); }

std::vector<std::string> equation_names() { return equations::family_names(); }

std::string parameter_of(const std::string& equation) {
  return std::string(equations::find_family(equation).parameter.name);
}

double constant_of(const std::string& formula, const std::string& option) {
  return formula::constant(formula, option);
}

io::Exact exact_solution(const Problem& problem, bool depends_on_time) {
  if (!problem.exact) return {};
  return [=, model = equations::Model(problem, depends_on_time)](double t) -> Function {
    formula::Parameters parameters = model.parameters();
    if (depends_on_time) parameters["t"] = t;
    return [=](std::size_t count, const formula::Points& points, double* values) {
      model.exact()->evaluate(parameters, count, points, values);
    };
  };
}

std::optional<std::vector<Bounds>> fixed_box(const Problem& problem, std::vector<std::string> varied) {
  formula::Definitions definitions;
  for (const auto& [name, value] : problem.parameters) definitions.emplace(name, value.text());
  for (const std::string& name : varied) definitions[name] = "1";
  definitions.erase("eps");
  varied.emplace_back("eps");
  formula::Scope scope(3, {{"eps", problem.eps}, {"t", 0}}, definitions);
  bool moves = false;
  const auto value_of = [&](const Expression& bound) {
    const formula::NodeId node = scope.parse(bound.text(), "domain", formula::Kind::scalar);
    const formula::Formula compiled(scope.graph(), node);
    moves |= std::ranges::any_of(varied, [&](const std::string& name) { return compiled.uses(name); });
    return compiled.value(scope.numbers());
  };
  std::vector<Bounds> box;
  for (const Interval& side : problem.domain) box.push_back({value_of(side.lower), value_of(side.upper)});
  return moves ? std::nullopt : std::optional(box);
}

bool box_uses(const Problem& problem, const std::vector<std::string>& names) {
  const equations::Model model(problem);
  return std::ranges::any_of(names, [&](const std::string& name) { return model.box_uses(name); });
}

Function compile_density(const Transport& problem, const Density& density) {
  return equations::compile_function(density.formula, "", static_cast<int>(problem.domain.size()),
                                     problem.parameters, problem.functions);
}

bool reaches(Bounds side, double x) { return geometry::contains(side, x); }

Function as_function(const Solution& solution) {
  return [solution](std::size_t count, const std::array<const double*, 3>& coordinates, double* values) {
    io::Grid points;
    for (const auto [lower, upper] : solution.domain()) {
      const double* given = coordinates[points.size()];
      for (double& x : points.emplace_back(given, given + count)) x = std::clamp(x, lower, upper);
    }
    if (count > 0) evaluate_on_grids(solution, points, 0, count, values);
  };
}

void sample_points(const Solution& solution, const std::vector<std::span<const double>>& points,
                   std::array<int, 3> derivative, std::span<double> values) {
  const geometry::Conjugate* conjugate = SolutionAccess::as_conjugate(solution);
  if (conjugate != nullptr) return conjugate->sample_scattered(points, derivative, values);
  sample_scattered(SolutionAccess::field(solution), points, derivative, values);
}

}  // namespace specvmm::app
