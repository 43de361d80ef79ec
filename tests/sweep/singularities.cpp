/// The sweep's problems for graded and focused axes.
#include <fmt/format.h>

#include "closed_form.hpp"
#include "manufactured.hpp"
#include "sweep/dice.hpp"
#include "sweep/problems.hpp"

namespace specvmm::testing {
namespace {

/// test1 in any box, tilted.
void flat_edges(Dice& dice, Trial& trial) {
  const double width = dice.magnitude(0.3, 3);
  const double f = dice.magnitude(0.01, 100);
  Problem& problem = trial.problem;
  problem.equation = "monge-ampere";
  problem.domain = {{0, width}, {0, 1}};
  problem.f = f;
  problem.g = fmt::format("{}*x", dice.between(0, 1) * std::sqrt(f));
  problem.functions["known"] = [=](std::size_t count, const std::array<const double*, 3>& points,
                                   double* values) {
    for (std::size_t i = 0; i < count; ++i)
      values[i] = std::sqrt(f) * width * test1_solution(points[0][i] / width, points[1][i]);
  };
  problem.exact = problem.g.text() + " + known";
}

/// A convex power of the distance s to a side, or to a line inside.
void power_of_distance(Dice& dice, Trial& trial) {
  const bool is_inside = dice.chance(0.3);
  const double a = is_inside          ? dice.between(2.1, 3.5)
                   : dice.chance(0.5) ? dice.between(0.5, 0.9)
                                      : dice.between(1.1, 2.8);
  trial.focus = {is_inside ? dice.between(0.2, 0.8) : dice.below(2), 0.5};
  trial.width = 1e-3;
  Problem& problem = trial.problem;
  problem.parameters = {{"a", a},
                        {"s", fmt::format("abs(x - {})", trial.focus[0])},
                        {"ridge", "s^a/(a - 1)"},
                        {"bend", "a*s^(a - 2)"}};
  const auto [pde, exact] = dice.one_of(std::array<std::array<const char*, 2>, 4>{
      {{"det = bend*exp(y)", "ridge + exp(y)"},
       {"lap = (bend + ridge)*exp(y)", "ridge*exp(y)"},
       {"lap + ux - u^3 = bend + 2 + sign(x - m)*a*s^(a - 1)/(a - 1) - (ridge + y^2)^3", "ridge + y^2"},
       {"lap + lmax = bend + exp(y) + max(bend, exp(y))", "ridge + exp(y)"}}});
  problem.parameters.emplace("m", trial.focus[0]);
  problem.pde = pde;
  problem.exact = problem.g = exact;
}

/// A harmonic function with a power at a corner, which decays if it is an evolution.
void corner(Dice& dice, Trial& trial) {
  Problem& problem = trial.problem;
  problem.parameters = {{"a", dice.between(0.4, 2.7)},
                        {"s", dice.chance(0.5) ? "x" : "1 - x"},
                        {"wedge", "hypot(s, y)^a*cos(a*atan2(y, s))"}};
  problem.pde = "lap";
  problem.exact = problem.g = "wedge";
  if (dice.chance(0.7)) return;
  problem.exact = "wedge + exp(-2*pi^2*t)*sin(pi*x)*sin(pi*y)";
  trial.evolution = Evolution{"wedge + sin(pi*x)*sin(pi*y)", 0.05};
  trial.settings.tol = std::max(trial.settings.tol, 1e-5);
}

/// The built-in case gauss, magnified. Its branch ends at the same K in these units at degrees 97 to 241.
void branch_end(Dice& dice, Trial& trial) {
  const double size = dice.magnitude(0.1, 10);
  Problem& problem = trial.problem;
  problem.equation = "gauss";
  problem.domain.assign(2, {-0.57 * size, 0.57 * size});
  problem.g = fmt::format("r^2/{}", size);
  trial.critical = 2.199734 / (size * size);
  trial.uncertainty = 3e-6 * trial.critical;
  problem.parameters.emplace("K", dice.between(0.2, 1.1) * trial.critical);
  trial.fold = FoldSearch{"K"};
  trial.settings.tol = dice.magnitude(5e-5, 1e-2);
}

}  // namespace

Trial random_singularity(unsigned seed, unsigned index) {
  Dice dice(seed, index);
  Trial trial = trial_at_zero(dice);
  trial.settings.tol = std::pow(10.0, -3 - dice.below(6));
  dice.one_of(std::array{flat_edges, power_of_distance, power_of_distance, power_of_distance, corner, corner,
                         branch_end})(dice, trial);
  trial.is_limit = dice.chance(0.3);
  trial.group = "singular";
  trial.description = fmt::format("singular, tol {:g}, {}{}{}, g = {}", trial.settings.tol,
                                  trial.evolution  ? "ut = "
                                  : trial.is_limit ? "limit "
                                                   : "",
                                  trial.problem.pde, trial.problem.equation, trial.problem.g.text());
  describe_parameters(trial);
  return trial;
}

}  // namespace specvmm::testing
