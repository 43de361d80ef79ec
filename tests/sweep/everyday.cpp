/// The sweep's divergences, obstacles, choices and fronts, all at ε = 0.
#include <fmt/format.h>

#include "manufactured.hpp"
#include "sweep/dice.hpp"
#include "sweep/problems.hpp"

namespace specvmm::testing {
namespace {

void pose(Trial& trial, const std::string& pde, const std::string& exact,
          const std::map<std::string, Expression>& parameters) {
  trial.problem.pde = pde;
  trial.problem.exact = trial.problem.g = exact;
  trial.problem.parameters = parameters;
}

std::string distance_from_anywhere(Dice& dice) {
  const double x = dice.between(0.35, 0.65);
  return fmt::format("hypot(x - {}, y - {})", x, dice.between(0.35, 0.65));
}

/// The right side is the left one, taken of a known w.
void smooth_flux(Dice& dice, Trial& trial) {
  const std::string form =
      dice.one_of(std::array{"div((1 + {0}^2)*grad({0}))", "div(grad({0})/sqrt(1 + dx({0})^2 + dy({0})^2))",
                             "dx(exp(c*x*y)*dx({0})) + dy(dy({0}) - c*{0}^2)",
                             "div((0.1 + dx({0})^2 + dy({0})^2)^(c - 0.4)*grad({0})) - {0}"});
  pose(trial, fmt::format(fmt::runtime(form), "u") + " = " + fmt::format(fmt::runtime(form), "w"), "w",
       {{"c", dice.between(0, 1.5)}, {"a", dice.between(1, 5)}, {"w", "sin(a*x + y)*exp(y/2)/2"}});
  trial.settings.tol = std::pow(10.0, -3 - dice.below(7));
}

void layers(Dice& dice, Trial& trial) {
  trial.focus = {dice.between(0.15, 0.85), 0.5};
  trial.width = 0.01;
  pose(trial, "div(if(x < m, 1, k)*grad(u))", "if(x < m, x, m + (x - m)/k) + c*y",
       {{"m", trial.focus[0]}, {"k", dice.magnitude(0.01, 100)}, {"c", dice.between(0, 1)}});
}

void obstacle(Dice& dice, Trial& trial) {
  const std::string pde = dice.one_of(std::array{"lap", "max(c*lap, -s^2 - u)", "min(-lap, c*(u + s^2))"});
  pose(trial, pde, "if(s < a, -s^2, -a^2*(1 + 2*log(s/a)))",
       {{"s", distance_from_anywhere(dice)},
        {"a", dice.between(0.05, 0.3)},
        {"c", dice.magnitude(1e-6, 1e6)}});
  if (pde == "lap") trial.problem.obstacle = "-s^2";
}

void choice(Dice& dice, Trial& trial) {
  pose(trial,
       "max(c*(lap - div(grad(w)) - max(x - m, 0)), uxx + k*uyy - dx(dx(w)) - k*dy(dy(w)) - max(m - x, 0))",
       "w",
       {{"w", "sin(3*x)*exp(y)"},
        {"m", dice.between(0.2, 0.8)},
        {"k", dice.magnitude(0.1, 10)},
        {"c", dice.magnitude(1e-6, 1e6)}});
}

void moving_contact(Dice& dice, Trial& trial) {
  pose(trial, "lap - 2 - 2*v*(x - m - v*t)", "gap^2",
       {{"v", dice.between(-0.3, 0.3)}, {"m", dice.between(0.35, 0.65)}, {"gap", "max(x - m - v*t, 0)"}});
  trial.problem.obstacle = 0;
  trial.evolution = Evolution{"gap^2", dice.between(0.1, 1)};
}

/// Barenblatt's solution of u_t = Δ(uᵐ).
void barenblatt(Dice& dice, Trial& trial) {
  const double m = dice.one_of(std::array{1.5, 2.0, 2.0, 3.0});
  pose(trial,
       m == 2   ? "2*u*lap + 2*grad2"
       : m == 3 ? "div(grad(u^3))"
                : "div(m*abs(u)^(m - 1)*grad(u))",
       "(max(a^2 - s^2/(1 + t)^(1/m), 0)*(m - 1)/(4*m^2))^(1/(m - 1))/(1 + t)^(1/m)",
       {{"m", m}, {"s", distance_from_anywhere(dice)}, {"a", dice.between(0.2, 0.26)}});
  trial.evolution = Evolution{*trial.problem.exact, dice.between(0.2, 1)};
  trial.problem.g = 0;
  trial.settings.tol = dice.magnitude(0.05, 0.2);
}

void rounded_cone(Dice& dice, Trial& trial) {
  pose(trial, "det = (s < a)/a^2", "if(s < a, (s^2/a + a)/2, s)",
       {{"s", distance_from_anywhere(dice)}, {"a", dice.between(0.03, 0.3)}});
}

}  // namespace

Trial random_everyday(unsigned seed, unsigned index) {
  Dice dice(seed, index);
  Trial trial = trial_at_zero(dice);
  trial.settings.tol = dice.magnitude(1e-3, 3e-2);
  dice.one_of(std::array{smooth_flux, smooth_flux, layers, obstacle, obstacle, choice, moving_contact,
                         barenblatt, rounded_cone})(dice, trial);
  trial.is_limit = dice.chance(0.5);
  trial.group = "everyday";
  trial.description = fmt::format("everyday, tol {:g}, {}{}", trial.settings.tol,
                                  trial.evolution  ? "ut = "
                                  : trial.is_limit ? "limit "
                                                   : "",
                                  trial.problem.pde);
  describe_parameters(trial);
  return trial;
}

}  // namespace specvmm::testing
