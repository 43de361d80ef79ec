/// The sweep's conditions on sides, periodic axes and problems in one dimension.
#include <algorithm>
#include "manufactured.hpp"
#include "sided.hpp"
#include "sweep/dice.hpp"
#include "sweep/problems.hpp"

namespace specvmm::testing {
namespace {

void any_mix(Dice& dice, Trial& trial) {
  Sided sides;
  const int dimension = dice.one_of(std::array{1, 1, 2, 2, 2, 3});
  for (int side = 0; side < 2 * dimension; ++side) sides.kinds.push_back(dice.one_of(side_kinds));
  const auto is_slanted = [](SideKind kind) { return kind == SideKind::angle || kind == SideKind::oblique; };
  if (dimension > 1 && std::ranges::count(sides.kinds, SideKind::free) > 0)
    std::ranges::replace_if(sides.kinds, is_slanted, SideKind::robin);
  sides.term = dice.one_of(axis_terms);
  sides.eps = dice.chance(0.5) ? 0 : dice.magnitude(1e-4, 1e-2);
  sides.is_timed = dice.chance(dimension == 3 ? 0.1 : 0.3);
  sides.robin = dice.magnitude(0.1, 1e4);
  sides.reaction = dice.magnitude(0.1, 10);
  trial.problem = sides.problem();
  trial.settings.tol = std::pow(10.0, -3 - dice.below(sides.is_timed || dimension == 3 ? 3 : 7));
  if (sides.is_timed) trial.evolution = Evolution{"w", dice.between(0.1, 1)};
  trial.description = sides.label();
}

void pose_on(Trial& trial, int dimension, const std::string& pde, const std::string& exact,
             std::vector<std::string> sides, const std::map<std::string, Expression>& parameters) {
  trial.problem.domain.resize(dimension);
  trial.problem.pde = pde;
  trial.problem.exact = trial.problem.g = exact;
  trial.problem.side = std::move(sides);
  trial.problem.parameters = parameters;
}

void radial(Dice& dice, Trial& trial) {
  const int dimension = 1 + dice.below(2);
  pose_on(trial, dimension, "lap + k*ux/x = div(grad(w)) - 2*k*a*w", "w",
          {dice.chance(0.5) ? "xmin: un = 0" : "xmin: free"},
          {{"k", 1 + dice.below(3)},
           {"a", dice.between(0.5, 9)},
           {"w", dimension == 1 ? "exp(-a*x^2)" : "exp(y - a*x^2)"}});
  trial.settings.tol = dice.magnitude(1e-9, 1e-3);
}

/// A source with a jump, where nothing fixes the constant.
void floating(Dice& dice, Trial& trial) {
  const int dimension = 1 + dice.below(2);
  pose_on(trial, dimension, "lap = (x > m) - (1 - m)",
          "max(x - m, 0)^2/2 - (1 - m)*x^2/2 - (1 - m)^3/6 + (1 - m)/6", {"all: un = 0"},
          {{"m", dice.between(0.1, 0.9)}});
  if (dimension == 2 && dice.chance(0.5)) trial.problem.periodic = "y";
}

/// Periodic data with a kink where the ends meet.
void seam(Dice& dice, Trial& trial) {
  pose_on(trial, 1 + dice.below(2), "lap - c*u = 2 - 12*x*(1 - x) - c*w", "w", {},
          {{"w", "x^2*(1 - x)^2"}, {"c", dice.magnitude(0.01, 100)}});
  trial.problem.periodic = "x";
}

/// A narrow heater on an insulated side.
void patch(Dice& dice, Trial& trial) {
  trial.focus = {0, dice.between(0.2, 0.8)};
  trial.width = dice.magnitude(1e-4, 0.1);
  pose_on(trial, 2, "lap", "-log(hypot(x + h, y - m))", {"xmin: un = h/(h^2 + (y - m)^2)"},
          {{"m", trial.focus[1]}, {"h", trial.width}});
  trial.settings.tol = dice.magnitude(1e-4, 1e-1);
}

void layers_on_a_line(Dice& dice, Trial& trial) {
  trial.focus = {dice.between(0.15, 0.85)};
  trial.width = 0.01;
  const std::map<std::string, Expression> parameters{{"m", trial.focus[0]}, {"k", dice.magnitude(0.01, 100)}};
  dice.chance(0.5)
      ? pose_on(trial, 1, "div(if(x < m, 1, k)*grad(u))", "if(x < m, x, m + (x - m)/k)", {"xmin: un = -1"},
                parameters)
      : pose_on(trial, 1, "if(x < m, 1, k)*uxx = 2", "if(x < m, 1, 1/k)*(x - m)^2", {}, parameters);
}

void string_on_a_hill(Dice& dice, Trial& trial) {
  trial.focus = {dice.between(0.4, 0.6)};
  trial.width = 0.1;
  pose_on(trial, 1, "uxx", "if(s < a, -s^2, a^2 - 2*a*s)", {"xmax: un = -2*a"},
          {{"s", fmt::format("abs(x - {})", trial.focus[0])}, {"a", dice.magnitude(1e-3, 0.3)}});
  trial.problem.obstacle = fmt::format("-(x - {})^2", trial.focus[0]);
}

/// Black and Scholes's price of a put.
void european_put(Dice& dice, Trial& trial) {
  trial.focus = {dice.between(0.15, 0.4)};
  trial.width = 0.02;
  pose_on(trial, 1, "v^2/2*x^2*uxx + c*x*ux - c*u", "(k*exp(-c*t)*(1 - erf(d - s)) - x*(1 - erf(d + s)))/2",
          {"xmin: free"},
          {{"k", trial.focus[0]},
           {"v", dice.between(0.05, 0.5)},
           {"c", dice.between(0, 0.1)},
           {"s", "v*sqrt((t + 1e-300)/8)"},
           {"d", "(log((x + 1e-300)/k) + c*t)/(4*s)"}});
  trial.evolution = Evolution{"max(k - x, 0)", dice.magnitude(0.01, 2)};
}

}  // namespace

Trial random_sides(unsigned seed, unsigned index) {
  Dice dice(seed, index);
  Trial trial = trial_at_zero(dice);
  trial.settings.tol = dice.magnitude(1e-6, 1e-2);
  dice.chance(0.55) ? any_mix(dice, trial)
                    : dice.one_of(std::array{radial, floating, seam, patch, layers_on_a_line,
                                             string_on_a_hill, european_put})(dice, trial);
  if (trial.description.empty()) {
    trial.description = fmt::format("{}-D {}", trial.problem.domain.size(), trial.problem.pde);
    describe_parameters(trial);
  }
  trial.group = "sides";
  trial.description =
      fmt::format("sides, tol {:g}, {}, {}", trial.settings.tol,
                  trial.settings.basis == Basis::legendre ? "legendre" : "chebyshev", trial.description);
  return trial;
}

}  // namespace specvmm::testing
