/// Evaluates equations at single states.
#pragma once

#include <array>
#include <cmath>
#include <random>
#include <string>
#include <vector>

#include "equations/model.hpp"

namespace specvmm::testing {

using Slots = std::array<double, formula::slot_count>;

struct State {
  Slots jet{};
  std::array<double, 3> point{0.3, 0.6, 0.8};
};

struct Linearisation {
  double value = 0;
  Slots slope{};
};

inline State random_state(std::mt19937& random) {
  std::uniform_real_distribution<double> uniform(-1, 1);
  State state;
  for (double& slot : state.jet) slot = 2 * uniform(random);
  for (double& coordinate : state.point) coordinate = 0.5 + 0.4 * uniform(random);
  return state;
}

/// Only the slots that the equation declares are passed to it.
inline Linearisation evaluate(const equations::Equation& equation, const formula::Parameters& parameters,
                              const State& state) {
  std::vector<double> values(equation.coefficients().size());
  std::vector<const double*> coefficients;
  for (const equations::Coefficient& coefficient : equation.coefficients()) {
    double* value = &values[coefficients.size()];
    coefficient.formula.evaluate(parameters, 1, {&state.point[0], &state.point[1], &state.point[2]}, value);
    coefficients.push_back(value);
  }
  // An equation with a divergence finds it to be 0.
  const double divergence = 0;
  coefficients.push_back(&divergence);
  Linearisation result;
  equations::Batch batch{1, {}, coefficients};
  double by_divergence = 0;
  const std::array outputs{&by_divergence};
  batch.by_divergence = outputs;
  formula::JetOutput derivatives{};
  for (int slot = 0; slot < formula::slot_count; ++slot) {
    if (!equation.slots()[slot]) continue;
    batch.jet[slot] = &state.jet[slot];
    derivatives[slot] = &result.slope[slot];
  }
  equation.evaluate(batch, &result.value, derivatives);
  return result;
}

inline Linearisation evaluate(const Problem& problem, const State& state, double share = 1,
                              Form form = Form::plain) {
  const equations::Model model(problem);
  const auto equation = model.equation(form);
  equation->bind(model.parameters(), share);
  return evaluate(*equation, model.parameters(), state);
}

inline Problem typed(const std::string& pde, int dimension = 2) {
  Problem problem;
  problem.pde = pde;
  problem.domain.resize(dimension);
  return problem;
}

/// A built-in equation with the parameter that it needs, and with `source` as f, or as K for gauss.
inline Problem built_in(const std::string& name, int dimension = 2, const std::string& source = "1 + x*y") {
  Problem problem = typed("", dimension);
  problem.equation = name;
  if (name == "gauss") {
    problem.parameters.emplace("K", source);
  } else {
    problem.f = source;
  }
  if (name == "p-laplace") problem.parameters.emplace("p", 3);
  return problem;
}

inline bool near(double a, double b, double tolerance = 1e-13) {
  return std::abs(a - b) <= tolerance * (1 + std::abs(b));
}

}  // namespace specvmm::testing
