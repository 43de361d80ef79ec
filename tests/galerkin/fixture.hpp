#pragma once

#include <random>

#include "galerkin/elliptic_system.hpp"
#include "manufactured.hpp"

namespace specvmm::testing {

inline Vector random_vector(std::size_t size, unsigned seed) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  Vector values(size);
  for (double& value : values) value = uniform(generator);
  return values;
}

inline double relative_distance(ConstSpan a, ConstSpan b) {
  Vector gap(a.size());
  combine(1, a, -1, b, gap);
  return max_abs(gap) / max_abs(b);
}

/// The degrees are `degree`, `degree` + 1 and so on.
inline spectral::Resolution uneven(Basis basis, int dimension, int degree, double q = 0) {
  spectral::Resolution resolution;
  for (int a = 0; a < dimension; ++a) resolution.push_back({basis, degree + a, {q}});
  return resolution;
}

inline Vector residual_of(solvers::System& system, ConstSpan x) {
  Vector residual(system.size());
  system.evaluate(x, residual);
  return residual;
}

/// The distance between P⁻¹J v and P⁻¹(R(x + hv) − R(x − hv))/2h, at an x rough enough to be far from convex.
inline double jacobian_error(solvers::System&& system, double roughness = 3e-3, double h = 1e-9) {
  Vector x = random_vector(system.size(), 1);
  scale(roughness, x, x);
  const Vector v = random_vector(x.size(), 2);
  Vector quotient(x.size());
  Vector moved(x.size());
  for (const double step : {h, -h}) {
    combine(1, x, step, v, moved);
    combine(1, quotient, 0.5 / step, residual_of(system, moved), quotient);
  }
  residual_of(system, x);
  system.update_preconditioner(0);
  Vector expected(x.size());
  Vector applied(x.size());
  system.precondition(quotient, expected);
  system.apply(v, applied);
  return relative_distance(applied, expected);
}

/// A problem, ready to be put on any grid.
struct Fixture {
  explicit Fixture(const Problem& problem) : Fixture(equations::Model(problem), problem.eps) {}
  Fixture(const equations::Model& model, double eps)
      : data(model, model.parameters(), 1e-4), state{model.parameters(), eps} {}

  /// Linearised at the lifting, with its preconditioner fitted.
  [[nodiscard]] std::unique_ptr<galerkin::EllipticSystem> linearised(
      const spectral::Resolution& resolution) const {
    auto system = std::make_unique<galerkin::EllipticSystem>(data, resolution, galerkin::Variant{}, state);
    residual_of(*system, Vector(system->size()));
    system->update_preconditioner(0);
    return system;
  }

  galerkin::ProblemData data;
  galerkin::State state;
};

}  // namespace specvmm::testing
