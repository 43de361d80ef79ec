/// The sweep's curved domains.
#include <fmt/format.h>
#include <algorithm>
#include "equations/model.hpp"
#include "shapes.hpp"
#include "sweep/problems.hpp"

namespace specvmm::testing {
namespace {

/// One of the other problems, in a shape inside its box.
Trial inscribed(Dice& dice, unsigned seed) {
  for (;;) {
    Trial trial = dice.one_of(std::array{random_trial, random_trial, random_trial, random_study, random_study,
                                         random_singularity, random_everyday})(seed, dice.below(1000000));
    const Problem& problem = trial.problem;
    if (trial.transport || trial.fold || !problem.exact || problem.domain.size() == 1) continue;
    if (trial.scan) trial.problem.parameters.emplace(trial.scan->names[0], 1);
    const equations::Model model(problem, trial.evolution.has_value());
    const std::vector<Bounds> box = model.region(model.parameters())->bounds();
    const int kind = box.size() == 2
                         ? dice.below(plane_shapes)
                         : plane_shapes + dice.below(static_cast<int>(shape_kinds.size()) - plane_shapes);
    TestShape shape{shape_kinds[kind], {}, INFINITY, dice.between(0, 1)};
    for (std::size_t a = 0; a < box.size(); ++a) {
      shape.centre[a] = (box[a].lower + box[a].upper) / 2;
      shape.size = std::min(shape.size, dice.between(0.45, 0.499) * (box[a].upper - box[a].lower));
    }
    const Expression bc_value = problem.bc_value;
    const bool is_second_order = trial.is_limit || problem.eps == 0;
    trial.problem = shape.holding(problem);
    if (is_second_order) trial.problem.bc_value = bc_value;
    // A determinant, or a drift, may have other solutions under a condition on the slope.
    if (is_second_order && trial.group == "solve, smooth" && problem.equation.starts_with("p") &&
        dice.chance(0.7))
      trial.problem.side = {shape.oblique(dice.chance(0.5) ? "all" : "outer", problem.g.text())};
    trial.description = fmt::format("{}{}", problem.side.empty() ? "" : "oblique, ", trial.description);
    return trial;
  }
}

/// What only a round domain has: a singularity at its centre, on a circle or all along its boundary, and
/// known folds.
Trial round_one(Dice& dice) {
  Trial trial = trial_at_zero(dice);
  Problem& problem = trial.problem;
  const bool is_ball = dice.chance(0.25);
  const double radius = dice.between(0.5, 2);
  problem.shape = fmt::format("{}({})", is_ball ? "ball" : "disc", radius);
  problem.parameters = {{"d", is_ball ? 3 : 2}, {"R", radius}};
  trial.settings.tol = dice.magnitude(1e-7, 1e-2);
  const auto pose = [&](const char* pde, const char* exact, double a) {
    problem.pde = pde;
    problem.exact = problem.g = exact;
    problem.parameters.emplace("a", a);
  };
  switch (dice.below(8)) {
    case 0:
      pose("lap = a*(a + d - 2)*r^(a - 2)", "r^a + x", dice.between(0.7, 3.9));
      break;
    case 1:
      pose("div(grad2^((a - 2)/2)*grad(u)) = d", "(a - 1)/a*r^(a/(a - 1))", dice.between(1.5, 6));
      break;
    case 2:
      pose("lap = (r > a*R)*(1 + (d - 1)*(1 - a*R/r))", "max(r - a*R, 0)^2/2 + x*y",
           dice.between(0.05, 0.95));
      break;
    case 3:
      pose("det = (1 + grad2)^((d + 2)/2)/(a*R)^d", "-sqrt((a*R)^2 - r^2)", 1 + dice.magnitude(1e-4, 1));
      break;
    case 4:
      trial.width = dice.magnitude(1e-4, 0.2);
      pose("lap = (4*r^2/a^2 - 2*d)*exp(-r^2/a^2)", "a^2*exp(-r^2/a^2) + x/100", trial.width);
      break;
    case 5:
      // Small waves of the boundary, which many grids see alike at every node.
      pose("lap = 0", "x*y + x", 0);
      problem.shape = fmt::format("polar(R*(1 + {}*cos({}*theta)))", dice.magnitude(1e-7, 1e-3),
                                  4 * (2 + dice.below(14)));
      break;
    case 6:
      // The ball's value is Frank-Kamenetskii's.
      pose("lap + a*exp(u)", "0", 0.1);
      trial.critical = (is_ball ? 3.32199211834 : 2) / (radius * radius);
      trial.uncertainty = 1e-10;
      trial.fold = FoldSearch{"a"};
      break;
    default:
      // The hemisphere.
      pose("det = a*(1 + grad2)^((d + 2)/2)", "0", 0.05);
      trial.critical = std::pow(radius, is_ball ? -3 : -2);
      trial.settings.tol = std::max(trial.settings.tol, 1e-5);
      trial.fold = FoldSearch{"a"};
  }
  trial.description = fmt::format("tol {:g}, {}", trial.settings.tol, problem.pde);
  describe_parameters(trial);
  return trial;
}

}  // namespace

Trial random_curved(unsigned seed, unsigned index) {
  Dice dice(seed, index);
  Trial trial = dice.chance(0.25) ? round_one(dice) : inscribed(dice, seed);
  trial.group = "curved";
  trial.description = fmt::format("curved, {}, in {}", trial.description, trial.problem.shape);
  return trial;
}

}  // namespace specvmm::testing
