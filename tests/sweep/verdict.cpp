#include "sweep/verdict.hpp"

#include <algorithm>
#include <numbers>

#include "equations/model.hpp"
#include "specvmm/limit.hpp"

namespace specvmm::testing {
namespace {

/// Chebyshev points, and points that near each end by halving their distance.
std::vector<double> crowded_points(Bounds side, int count) {
  std::vector<double> shares;
  for (int i = 0; i <= count; ++i) shares.push_back((1 - std::cos(std::numbers::pi * i / count)) / 2);
  for (int halvings = 8; halvings < 24; ++halvings)
    shares.insert(shares.end(), {std::ldexp(1.0, -halvings), 1 - std::ldexp(1.0, -halvings)});
  for (double& share : shares) share = std::lerp(side.lower, side.upper, share);
  return shares;
}

std::vector<double> exact_values(const Problem& problem, const std::vector<std::vector<double>>& axes) {
  const equations::Model model(problem);
  const std::size_t count = axes[0].size();
  const std::size_t total = axes.size() == 2 ? count * count : count * count * count;
  std::vector<std::vector<double>> points(3, std::vector<double>(total));
  for (std::size_t a = axes.size(), stride = 1; a-- > 0; stride *= count) {
    for (std::size_t i = 0; i < total; ++i) points[a][i] = axes[a][i / stride % count];
  }
  std::vector<double> values(total);
  model.exact()->evaluate(model.parameters(), total, {points[0].data(), points[1].data(), points[2].data()},
                          values.data());
  return values;
}

}  // namespace

Verdict judge(const Trial& trial) {
  Verdict verdict{trial.is_limit ? Result(limit(trial.problem, {}, trial.settings))
                                 : solve(trial.problem, trial.settings)};
  const std::optional<Solution>& solution = verdict.result.solution;
  if (!solution) return verdict;
  std::vector<std::vector<double>> axes;
  for (const Bounds side : solution->domain())
    axes.push_back(crowded_points(side, solution->dimension() == 2 ? 500 : 58));
  const std::vector<double> exact = exact_values(trial.problem, axes);
  const std::vector<double> found = solution->sample(axes);
  verdict.error = 0;
  for (std::size_t i = 0; i < exact.size() && !std::isnan(verdict.error); ++i)
    verdict.error = std::max(std::abs(found[i] - exact[i]), verdict.error);
  const auto [least, greatest] = std::ranges::minmax(exact);
  verdict.allowed = trial.settings.tol * (greatest - least);
  return verdict;
}

double median_overestimate(const std::vector<Verdict>& verdicts) {
  std::vector<double> ratios;
  for (const Verdict& verdict : verdicts) {
    if (!std::isnan(verdict.overestimate())) ratios.push_back(verdict.overestimate());
  }
  std::ranges::sort(ratios);
  return ratios.empty() ? NAN : ratios[ratios.size() / 2];
}

}  // namespace specvmm::testing
