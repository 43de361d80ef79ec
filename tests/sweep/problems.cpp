#include "sweep/problems.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cmath>

#include "manufactured.hpp"
#include "sweep/dice.hpp"

namespace specvmm::testing {
namespace {

/// A convex profile, written with the parameters a, b and m.
struct Shape {
  std::string name;
  Profile profile;
  double a = 0;
  double b = 0;
  double m = 0;
};

Shape smooth_shape(Dice& dice) {
  switch (dice.below(4)) {
    case 0:
      return {"exp(as)/a",
              {"exp(a*{0})/a", "exp(a*{0})", "a*exp(a*{0})", "a^2*exp(a*{0})", "a^3*exp(a*{0})"},
              dice.between(0.5, 3)};
    case 1:
      return {"-log(a - s)",
              {"-log(a - {0})", "1/(a - {0})", "1/(a - {0})^2", "2/(a - {0})^3", "6/(a - {0})^4"},
              dice.between(0.8, 1.5)};
    case 2:
      return {"exp(s) + b sin(as)/a^2",
              {"exp({0}) + b*sin(a*{0})/a^2", "exp({0}) + b*cos(a*{0})/a", "exp({0}) - b*sin(a*{0})",
               "exp({0}) - a*b*cos(a*{0})", "exp({0}) + a^2*b*sin(a*{0})"},
              dice.between(4, 25),
              dice.between(0.01, 0.3)};
    default:
      return {"exp(s) + b hypot(s - m, a)",
              {"exp({0}) + b*hypot({0} - m, a)", "exp({0}) + b*({0} - m)/hypot({0} - m, a)",
               "exp({0}) + b*a^2/hypot({0} - m, a)^3", "exp({0}) - 3*b*a^2*({0} - m)/hypot({0} - m, a)^5",
               "exp({0}) + 3*b*a^2*(4*({0} - m)^2 - a^2)/hypot({0} - m, a)^7"},
              dice.between(0.15, 0.6),
              dice.between(0.01, 0.3),
              dice.between(-0.3, 0.3)};
  }
}

/// The data of an equation of this order has a jump or a kink along lines, which may be faint.
Shape kinked_shape(Dice& dice, int order) {
  Shape shape{"exp(s) + b max(s - m, 0)^a", {}};
  std::string factor = "b";
  for (int k = 0; k < 5; ++k) {
    shape.profile[k] = fmt::format("exp({{0}}) + if({{0}} > m, {}*abs({{0}} - m)^(a - {}), 0)", factor, k);
    factor += fmt::format("*(a - {})", k);
  }
  shape.a = order + (dice.chance(0.3) ? dice.below(2) : dice.between(0.2, 1.8));
  shape.b = std::pow(10.0, -dice.below(4)) / 2;
  shape.m = dice.between(-0.2, 0.2);
  return shape;
}

void make_ridges(Dice& dice, int dimension, Trial& trial) {
  const std::string equation = dice.one_of(equation_names);
  const double eps = trial.is_limit ? 0 : dice.one_of(std::array{1e-2, 1e-3, 1e-3, 1e-4, 0.0});
  Shape shape = trial.is_rough ? kinked_shape(dice, eps == 0 ? 2 : 4) : smooth_shape(dice);
  if (eps == 0) shape.profile[3] = shape.profile[4] = "0";
  // A steep graph is the upper of the two solutions that its curvature has.
  const std::string amplitude = equation != "gauss" ? "1" : dimension == 2 ? "0.2" : "0.07";
  const Condition condition = dice.one_of(conditions);
  Problem& problem = trial.problem;
  problem = Manufactured(dimension, shape.profile, amplitude).problem(equation, condition, eps);
  problem.parameters.insert({{"a", shape.a}, {"b", shape.b}, {"m", shape.m}});
  if (trial.is_limit) {
    problem.bc_value = Problem().bc_value;
    if (condition == Condition::neumann) problem.bc = Condition::laplacian;
  }
  trial.description = fmt::format("{}, eps {}, ridges {} with a = {:g}, b = {:g}, m = {:g}",
                                  label(equation, problem.bc, trial.settings.basis, dimension), eps,
                                  shape.name, shape.a, shape.b, shape.m);
}

/// u = φ(s), where s is the distance to a centre. The Hessian's eigenvalues are φ″ and φ′/s.
struct Radial {
  std::string u, slope, bend;
  double a = 0;
  std::array<double, 3> centre{};
};

Radial radial_shape(Dice& dice, int dimension, bool is_rough) {
  const auto inside = [&] {
    return std::array{dice.between(0.3, 0.7), dice.between(0.3, 0.7), dice.between(0.3, 0.7)};
  };
  const auto dome = [&](double gap) {
    return Radial{"-sqrt(max(a - s^2, 0))", "s/sqrt(a - s^2)", "a/(a - s^2)^1.5", dimension + gap};
  };
  switch (is_rough ? 2 + dice.below(4) : dice.below(2)) {
    case 0:
      return {"exp(a*s^2/2)", "a*s*exp(a*s^2/2)", "a*(1 + a*s^2)*exp(a*s^2/2)", dice.between(0.3, 2),
              inside()};
    case 1:
      return dome(dice.between(0.1, 2));
    case 2:
      return {"s^a", "a*s^(a - 1)", "a*(a - 1)*s^(a - 2)", dice.between(1.3, 3.5)};
    case 3:
      return {"s^a", "a*s^(a - 1)", "a*(a - 1)*s^(a - 2)", dice.between(1.5, 3.5), inside()};
    case 4:
      return {"max(s - a, 0)^2/2", "max(s - a, 0)", "(s > a)", dice.between(0.05, 0.25), inside()};
    default:
      return dome(dice.chance(0.5) ? 0 : dice.between(0.001, 0.02));
  }
}

void make_radial(Dice& dice, int dimension, Trial& trial) {
  const Radial shape = radial_shape(dice, dimension, trial.is_rough);
  Problem& problem = trial.problem;
  problem.domain.resize(dimension);
  problem.eps = 0;
  problem.exact = problem.g = shape.u;
  std::string squares = "0";
  for (int a = 0; a < dimension; ++a) squares += fmt::format(" + ({} - {})^2", "xyz"[a], shape.centre[a]);
  problem.parameters = {
      {"a", shape.a}, {"s", "sqrt(" + squares + ")"}, {"slope", shape.slope}, {"bend", shape.bend}};
  problem.equation =
      dice.one_of(std::array{"monge-ampere", "monge-ampere", "pucci-max", "pucci-min", "p-laplace"});
  const int others = dimension - 1;
  if (problem.equation == "monge-ampere") {
    problem.f = fmt::format("bend*(slope/s)^{}", others);
  } else if (problem.equation == "p-laplace") {
    problem.parameters.emplace("p", dice.between(2, 3));
    problem.f = fmt::format("-if(slope > 0, slope^(p - 2)*((p - 1)*bend + {}*slope/s), 0)", others);
  } else {
    problem.parameters.emplace("alpha", dice.between(0.1, 0.3));
    problem.f = fmt::format("alpha*(bend + {}*slope/s) + (1 - {}*alpha)*{}(bend, slope/s)", others, dimension,
                            problem.equation.substr(6));
  }
  trial.description = fmt::format("{}, u = {} with a = {:g} about ({})",
                                  label(problem.equation, problem.bc, trial.settings.basis, dimension),
                                  shape.u, shape.a, fmt::join(shape.centre, ", "));
}

/// Aronsson's function, with its axes anywhere in the square.
void make_aronsson(Dice& dice, Trial& trial) {
  const std::array centre{dice.between(0, 1), dice.between(0, 1)};
  Problem& problem = trial.problem;
  problem.equation = "infinity-laplace";
  problem.exact = problem.g = fmt::format("abs(x - {})^(4/3) - abs(y - {})^(4/3)", centre[0], centre[1]);
  trial.description = fmt::format("{}, u = {}", label(problem.equation, problem.bc, trial.settings.basis, 2),
                                  problem.g.text());
}

}  // namespace

Trial trial_at_zero(Dice& dice) {
  Trial trial;
  trial.problem.eps = 0;
  trial.settings.threads = 1;
  trial.settings.basis = dice.one_of(bases);
  return trial;
}

void describe_parameters(Trial& trial) {
  for (const auto& [name, value] : trial.problem.parameters)
    trial.description += fmt::format(", {} = {:.50}", name, value.text());
}

Trial random_trial(unsigned seed, unsigned index) {
  Dice dice(seed, index);
  Trial trial;
  trial.is_limit = dice.chance(0.35);
  trial.is_rough = dice.chance(0.4);
  const int dimension = dice.chance(trial.is_rough ? 0.05 : 0.2) ? 3 : 2;
  trial.settings.threads = 1;
  trial.settings.basis = dice.one_of(bases);
  // Most rough problems get a tolerance that they have a chance to meet.
  trial.settings.tol = std::pow(10.0, -3 - dice.below(trial.is_rough && dice.chance(0.75) ? 3 : 8));
  if (trial.is_limit && trial.is_rough && dimension == 2 && dice.chance(0.15)) {
    make_aronsson(dice, trial);
  } else if (dice.chance(trial.is_rough ? 0.45 : 0.2) || (trial.is_rough && dimension == 3)) {
    // In 3-D the quadrature of kinks along oblique planes would take longer than all the rest.
    make_radial(dice, dimension, trial);
  } else {
    make_ridges(dice, dimension, trial);
  }
  trial.description = fmt::format("{}, tol {:g}, {}", trial.is_limit ? "limit" : "solve", trial.settings.tol,
                                  trial.description);
  trial.group =
      fmt::format("{}, {}", trial.is_limit ? "limit" : "solve", trial.is_rough ? "rough" : "smooth");
  return trial;
}

}  // namespace specvmm::testing
