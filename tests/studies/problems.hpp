#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "manufactured.hpp"
#include "specvmm/specvmm.hpp"

namespace specvmm::testing {

/// On the unit square or cube.
inline Problem named(const std::string& equation, const Expression& f, const Expression& g = 0,
                     double eps = 1e-3, int dimension = 2) {
  Problem problem;
  problem.equation = equation;
  problem.f = f;
  problem.g = g;
  problem.eps = eps;
  problem.domain.resize(dimension);
  return problem;
}

inline Problem typed(const std::string& pde, const Expression& g = 0, double eps = 1e-3) {
  Problem problem = named("", 0, g, eps);
  problem.pde = pde;
  return problem;
}

inline Problem with(Problem problem, Condition condition) {
  problem.bc = condition;
  return problem;
}

inline Problem with(Problem problem, const std::string& parameter, double value) {
  problem.parameters.insert_or_assign(parameter, value);
  return problem;
}

inline Problem test1(double eps = 1e-3) { return named("monge-ampere", 1, 0, eps); }
inline Problem test2(double eps = 1e-3) {
  return named("monge-ampere", "(1 + r^2)*exp(r^2)", "exp(r^2/2)", eps);
}
inline Problem gauss(double curvature) {
  Problem problem = with(named("gauss", 0, "r^2 - 1"), "K", curvature);
  problem.domain.assign(2, {-0.57, 0.57});
  return problem;
}

inline Settings settings(double tol = 1e-6, Basis basis = Basis::legendre, std::vector<int> degree = {}) {
  Settings chosen;
  chosen.tol = tol;
  chosen.basis = basis;
  chosen.degree = std::move(degree);
  chosen.threads = 1;
  return chosen;
}

/// The result, which must have converged.
inline Result solved(const Problem& problem, const Settings& chosen = settings()) {
  Result result = solve(problem, chosen);
  INFO(result.message);
  CHECK(result.status == Status::converged);
  return result;
}

/// NaN, which fails every comparison, if there is no solution.
inline double value_at(const Result& result, const std::vector<double>& point) {
  return result.solution ? (*result.solution)(point) : NAN;
}

inline bool warns(const Result& result, const std::string& words) {
  return std::ranges::any_of(result.warnings,
                             [&](const std::string& text) { return text.find(words) != std::string::npos; });
}

}  // namespace specvmm::testing
