#include "sweep/verdict.hpp"

#include <algorithm>
#include <numbers>

#include "equations/model.hpp"
#include "geometry/box.hpp"
#include "spectral/tabulate.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::testing {
namespace {

/// Chebyshev points, and points that near each end by halving their distance.
std::vector<double> crowded_points(Bounds side, int count) {
  std::vector<double> shares;
  for (int i = 0; i <= count; ++i) shares.push_back((1 - std::cos(std::numbers::pi * i / count)) / 2);
  for (int halvings = 8; halvings < 36; ++halvings)
    shares.insert(shares.end(), {std::ldexp(1.0, -halvings), 1 - std::ldexp(1.0, -halvings)});
  for (double& share : shares) share = std::lerp(side.lower, side.upper, share);
  return shares;
}

/// Positions in the solution's region.
spectral::Coordinates axes_for(const Trial& trial, const geometry::Region& region) {
  spectral::Coordinates axes;
  const spectral::Point focus = region.locate(trial.focus).position;
  for (int a = 0; a < region.dimension(); ++a) {
    std::vector<double>& axis = axes.emplace_back(
        crowded_points(own_positions(region.role(a)), std::array{5000, 500, 58}[region.dimension() - 1]));
    const double width = std::min(trial.width / norm(region.taylor(focus).first[a]), 1.0);
    for (int k = -8; k <= 8 && trial.width > 0; ++k)
      axis.push_back(std::clamp(focus[a] + k * width / 4, -1.0, 1.0));
  }
  return axes;
}

Vector exact_values(const Problem& problem, std::vector<Vector> points, std::optional<double> t) {
  const equations::Model model(problem, t.has_value());
  formula::Parameters parameters = model.parameters();
  if (t) parameters["t"] = *t;
  Vector values(points[0].size());
  points.resize(3);
  model.exact()->evaluate(parameters, values.size(), {points[0].data(), points[1].data(), points[2].data()},
                          values.data());
  return values;
}

/// Against the problem's exact solution, or the same for a derivative.
Verdict compare(const Trial& trial, const Problem& problem, Result result,
                std::array<int, 3> derivative = {}) {
  Verdict verdict{std::move(result)};
  const std::optional<Solution>& solution = verdict.result.solution;
  if (!solution) return verdict;
  const auto region = SolutionAccess::region(*solution);
  const spectral::Coordinates axes = axes_for(trial, *region);
  const std::vector<Vector> points = region->points(axes);
  Vector error = exact_values(problem, points, trial.evolution ? trial.evolution->end_time : std::nullopt);
  const auto [least, greatest] = std::ranges::minmax(error);
  verdict.allowed = trial.settings.tol * (greatest - least);
  region->is_curved()
      ? combine(1, error, -1, SolutionAccess::field(*solution).at_positions(axes, derivative), error)
      : combine(1, error, -1, solution->sample(geometry::Box(region->bounds()).lines(axes), derivative),
                error);
  verdict.error = max_abs(error);
  for (std::size_t i = 0; i < error.size() && !verdict.result.inner_errors.empty();
       i += region->is_curved() ? 53 : 7) {
    std::vector<double> point;
    for (const Vector& coordinate : points) point.push_back(coordinate[i]);
    verdict.holds_inside &= std::abs(error[i]) <= verdict.result.error_at(point);
  }
  return verdict;
}

Verdict worse(const Verdict& a, const Verdict& b) {
  return !a.result.solution || a.overestimate() < b.overestimate() ? a : b;
}

Verdict judge_evolution(const Trial& trial, Evolution evolution) {
  evolution.history = true;
  const EvolveResult result = evolve(trial.problem, evolution, trial.settings);
  Verdict verdict = compare(trial, trial.problem, result);
  // The tolerance is at least relative to a hundredth of the largest range on the way.
  for (const HistoryRow& row : result.history)
    verdict.allowed = std::max(verdict.allowed, 0.01 * trial.settings.tol * (row.max_u - row.min_u));
  if (evolution.dt) verdict.allowed = INFINITY;
  return verdict;
}

Verdict judge_scan(const Trial& trial, const ScanRequest& request) {
  const std::vector<ScanRow> rows = scan(trial.problem, request, trial.settings);
  std::optional<Verdict> worst;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    Problem problem = trial.problem;
    problem.parameters.insert_or_assign(request.names[0], request.points[k][0]);
    const Verdict verdict = compare(trial, problem, rows[k]);
    worst = worst ? worse(*worst, verdict) : verdict;
  }
  return worst.value();
}

/// By the map's mean error, and by the cost's.
Verdict judge_weak_map(const Trial& trial, const TransportResult& result) {
  const spectral::Coordinates axes(2, spectral::evenly_spaced({0, 1}, 777));
  const std::vector<Vector> points =
      SolutionAccess::region(*result.solution)
          ->points(spectral::Coordinates(2, spectral::evenly_spaced({-1, 1}, 777)));
  Problem problem = trial.problem;
  const auto values_of = [&](const Expression& formula) {
    problem.exact = formula;
    return exact_values(problem, points, std::nullopt);
  };
  const Vector masses = values_of(trial.transport->source.formula);
  const std::array exact{values_of(trial.map[0]), values_of(trial.map[1])};
  const std::array found{result.solution->sample(axes, {1, 0, 0}), result.solution->sample(axes, {0, 1, 0})};
  double sum = 0;
  double mass = 0;
  for (std::size_t i = 0; i < masses.size(); ++i) {
    sum += masses[i] * std::hypot(found[0][i] - exact[0][i], found[1][i] - exact[1][i]);
    mass += masses[i];
  }
  Verdict map{result, sum / mass, trial.settings.tol};
  map.result.error_estimate = result.weighted_error_estimate;
  Verdict cost{result, std::abs(result.cost - *trial.cost), INFINITY};
  cost.result.error_estimate = result.cost_error_estimate;
  return worse(map, cost);
}

Verdict judge_map(const Trial& trial, const Transport& densities) {
  const TransportResult result = transport(densities, trial.settings);
  if (trial.cost && result.solution) return judge_weak_map(trial, result);
  Problem problem = trial.problem;
  std::vector<Verdict> components;
  for (const std::array<int, 3> derivative : {std::array{1, 0, 0}, {0, 1, 0}}) {
    problem.exact = trial.map[components.size()];
    components.push_back(compare(trial, problem, result, derivative));
  }
  return worse(components[0], components[1]);
}

}  // namespace

Verdict judge(const Trial& trial) {
  if (trial.evolution) return judge_evolution(trial, *trial.evolution);
  if (trial.scan) return judge_scan(trial, *trial.scan);
  if (trial.transport) return judge_map(trial, *trial.transport);
  if (trial.fold) {
    const Result result = fold(trial.problem, *trial.fold, trial.settings);
    return {result,
            std::max(std::abs(result.critical.value_or(NAN) - trial.critical) - trial.uncertainty, 0.0),
            trial.settings.tol * std::abs(trial.critical)};
  }
  return compare(trial, trial.problem,
                 trial.is_limit ? Result(limit(trial.problem, {}, trial.settings))
                                : solve(trial.problem, trial.settings));
}

double median_overestimate(const std::vector<Verdict>& verdicts) {
  std::vector<double> ratios;
  for (const Verdict& verdict : verdicts) {
    if (std::isfinite(verdict.result.error_estimate) && !std::isnan(verdict.overestimate()))
      ratios.push_back(verdict.overestimate());
  }
  std::ranges::sort(ratios);
  return ratios.empty() ? NAN : ratios[ratios.size() / 2];
}

}  // namespace specvmm::testing
